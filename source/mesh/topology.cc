#include <splitwave/mesh/topology.h>

#include <splitwave/base/errors.h>
#include <splitwave/mesh/geometry.h>

#include <algorithm>
#include <numeric>

namespace splitwave
{
FaceKey face_key(const Cell &cell, int dim, int face)
{
  FaceKey key{-1, -1, -1};
  for (int k = 0; k < dim; ++k)
    key[k] = cell.vertices[k < face ? k : k + 1];
  return key;
}

Topology::Topology(std::span<const Cell> cells, int dim) : n_corners(dim + 1)
{
  numbers.reserve(cells.size());
  corners.reserve(cells.size() * n_corners);
  for (const Cell &cell : cells)
    for (int corner = 0; corner <= dim; ++corner)
    {
      const auto [entry, is_new] = numbers.try_emplace(cell.vertices[corner], n_vertices());
      if (is_new)
        ids.push_back(entry->first);
      corners.push_back(entry->second);
    }

  starts.resize(ids.size() + 1);
  for (const int vertex : corners)
    ++starts[vertex];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  touching.resize(corners.size());
  for (std::size_t k = corners.size(); k-- > 0;)
    touching[--starts[corners[k]]] = static_cast<int>(k / n_corners);
  join_faces(cells, dim);
}

void Topology::join_faces(std::span<const Cell> cells, int dim)
{
  // Each face is met at its lowest vertex, where sorting by the other vertices brings its two sides together.
  other_sides.resize(corners.size());
  std::vector<std::tuple<int, int, int, int>> faces;
  for (int vertex = 0; vertex < n_vertices(); ++vertex)
  {
    faces.clear();
    for (const int cell : cells_at(vertex))
      for (int face = 0; face <= dim; ++face)
      {
        const auto on_face = [&](int k) { return vertices(cell)[k < face ? k : k + 1]; };
        if (on_face(0) == vertex)
          faces.emplace_back(on_face(1), on_face(dim - 1), cell, face);
      }
    std::sort(faces.begin(), faces.end());
    for (std::size_t k = 1; k < faces.size(); ++k)
    {
      const auto [second, last, cell, face] = faces[k];
      const auto [other_second, other_last, other, other_face] = faces[k - 1];
      if (second != other_second || last != other_last)
        continue;
      if (across(other, other_face).cell >= 0)
        throw InputError("the face at ", describe(face_centre(cells[cell], dim, face), dim),
                         " belongs to three cells or more. Remove the regions that overlap there.");
      other_sides[cell * n_corners + face] = {other, other_face};
      other_sides[other * n_corners + other_face] = {cell, face};
    }
  }
}

int Topology::find(std::int64_t id) const
{
  const auto entry = numbers.find(id);
  return entry == numbers.end() ? -1 : entry->second;
}
} // namespace splitwave
