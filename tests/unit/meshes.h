#pragma once

#include <splitwave/base/hash.h>
#include <splitwave/base/parameters.h>
#include <splitwave/mesh/interface.h>

namespace splitwave
{
/// The mesh of a Mesh section with these settings.
inline Mesh make_mesh(const std::vector<std::string> &settings, const MeshSource::Speed &speed = {})
{
  Section section;
  for (const std::string &setting : settings)
    apply_setting(section, setting);
  Mesh mesh = Parameters(&section, "Mesh", "test", 2).create<MeshSource>("box")->make(speed);
  complete(mesh);
  return mesh;
}

/// Skewed cells with scrambled vertex numbers, jumping coefficients and mixed boundaries.
inline Mesh rough_mesh(int dim, int per_side)
{
  Mesh mesh = make_mesh({dim == 2 ? "Upper=1,1" : "Upper=1,1,1",
                         text("Cells=", per_side, ',', per_side, dim == 2 ? "" : text(',', per_side))});
  for (Cell &cell : mesh.cells)
  {
    for (int corner = 0; corner <= dim; ++corner)
    {
      for (int axis = 0; axis < dim; ++axis)
        cell.corners[corner][axis] += 0.2 * noise(3 * cell.vertices[corner] + axis) / per_side;
      cell.vertices[corner] = static_cast<std::int64_t>(scramble(cell.vertices[corner]) >> 1);
    }
    sort_vertices(cell, dim);
    for (int face = 0; face <= dim; ++face)
      cell.is_dirichlet[face] = cell.sides[face] == 1;
    cell.kappa = 0.1 + noise(cell.id);
    cell.mass = 0.5 + noise(~cell.id);
  }
  return mesh;
}

inline std::vector<double> random_values(std::size_t size, std::uint64_t seed)
{
  std::vector<double> values(size);
  for (std::size_t k = 0; k < size; ++k)
    values[k] = noise(scramble(seed) + k) - 0.5;
  return values;
}
} // namespace splitwave
