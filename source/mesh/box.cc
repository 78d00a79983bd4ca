#include "mesh/surface.h"

#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameters.h>
#include <splitwave/mesh/lattice.h>

namespace splitwave
{
class BoxMesh : public MeshSource
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    Lattice::add_parameters(prm, "");
    Surface::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    lattice = Lattice(parameters);
    surface = Surface(parameters, lattice);
    const auto [nx, ny, nz] = parameters.counts("Cells", lattice.dim);
    const double n_cells = (lattice.dim == 2 ? 2.0 : 6.0) * nx * ny * nz;
    // The first rank makes all the cells, before any other holds one.
    require_machine_memory(3 * n_cells * sizeof(Cell), parameters.place("Cells") + ": the mesh alone");
  }

  int dimension() override { return lattice.dim; }

  Mesh make(const Speed &) override
  {
    Mesh mesh = lattice.empty_mesh();
    for (std::int64_t z = 0; z < lattice.intervals[2] && parallel::is_root(); ++z)
      for (std::int64_t y = 0; y < lattice.intervals[1]; ++y)
        for (std::int64_t x = 0; x < lattice.intervals[0]; ++x)
          lattice.cut_cube({x, y, z}, 1, {}, mesh.cells);
    sort_along_curve(mesh.cells, mesh.dim);
    surface.bend(mesh);
    return mesh;
  }

private:
  Lattice lattice;
  Surface surface;
};

SPLITWAVE_REGISTER(
    MeshSource, BoxMesh, "box",
    "Equal squares of 2 triangles, or cubes of 6 tetrahedra. The sides are `left` and `right` (x), "
    "`bottom` and `top` (the last axis), and in 3D `front` and `back` (y).");
} // namespace splitwave
