#include <splitwave/discretization/discretization.h>

#include "discretization/layer_design.h"
#include "discretization/losses.h"

namespace splitwave
{
namespace
{
/// Cells that need the same work in a step get the same number.
std::vector<int> kinds_of_cells(const Space &space, const Damping &damping, const AbsorbingLayer &layer,
                                const Losses *losses, std::span<const int> given)
{
  std::vector<int> kinds(space.mesh.cells.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    kinds[cell] = 2 * (layer.is_present() ? damped_axes(space.mesh.cells[cell], space.dim, layer) : 0) +
                  (damping.acts_on(cell) ? 1 : 0);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    kinds[cell] = 2 * kinds[cell] + (space.mass.varies_in(cell) ? 1 : 0);
  for (int cell = 0; cell < space.mesh.n_cells() && losses != nullptr; ++cell)
    kinds[cell] = Losses::n_kinds * kinds[cell] + losses->kind(cell);
  for (std::size_t cell = 0; cell < given.size(); ++cell)
    kinds[cell] = 4 * kinds[cell] + given[cell];
  return kinds;
}
} // namespace

Discretization::Discretization(const Mesh &mesh, const std::vector<int> &rank_of_subdomain,
                               const Scheme &scheme, const Physics &physics, std::span<const int> kinds)
    : space(mesh, scheme, Mass(mesh, scheme.degree, physics)), locator(mesh),
      exchange(mesh, rank_of_subdomain), damping(space, physics), losses(Losses::of(space, physics)),
      stiffness(space, kinds_of_cells(space, damping, *physics.layer, losses.get(), kinds)),
      load(space, physics, locator),
      layer(physics.layer->is_present() ? std::make_unique<MatchedLayer>(space, *physics.layer, stiffness)
                                        : nullptr)
{
}
} // namespace splitwave
