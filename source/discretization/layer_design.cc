#include "discretization/layer_design.h"

#include "discretization/symmetric_rule.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// The damping is scaled down where it would pass this much in a step. The stretch turns negative at 2.
constexpr double most_damping_per_step = 0.5;

/// Below the leak's frequency the layer is a closed room. Unless walls with u = 0 hold the mean, a pulse of
/// one sign then makes it rise for ever, so the leak must be too slow for any record to show it.
constexpr double slow_leak = 1e-3;

/// As a share of the damping. 0.05 was too little at degrees 1 and 2, and 0.2 enough.
constexpr double friction = 0.3;

constexpr double crossings_without_friction = 4;

/// Collective. Whether a tenth of the boundary has u = 0.
bool walls_hold_the_mean(const Space &space)
{
  double held = 0, whole = 0;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int face = 0; face <= space.dim; ++face)
      if (const Cell &here = space.mesh.cells[cell]; space.topology.across(cell, face).cell < 0)
      {
        const double measure = Geometry(here, space.dim).face_measure(face);
        held += here.is_dirichlet[face] ? measure : 0;
        whole += measure;
      }
  return parallel::sum(held) > 0.099999 * parallel::sum(whole); // Rounding must not decide a tie.
}
} // namespace

int damped_axes(const Cell &cell, int dim, const AbsorbingLayer &profile)
{
  int axes = 0;
  for (int corner = 0; corner <= dim + 1; ++corner)
  {
    const Position rates = profile.damping(corner <= dim ? cell.corners[corner] : centre(cell, dim));
    for (int axis = 0; axis < dim; ++axis)
      axes |= rates[axis] != 0 ? 1 << axis : 0;
  }
  return axes;
}

LayerDesign::LayerDesign(const Space &space, const AbsorbingLayer &profile)
    : profile(profile), dim(space.dim), collapsed_rule(simplex_rule(dim, 2 * space.scheme.degree)),
      leaks_slowly(!walls_hold_the_mean(space))
{
  // One speed serves the whole layer, since the damping along an axis must not vary across it.
  Position along{};
  for (const Cell &cell : space.mesh.owned())
    if (damped_axes(cell, dim, profile) != 0)
    {
      speed = std::max(speed, std::sqrt(cell.kappa / cell.mass));
      for (const Barycentric &point : collapsed_rule.points)
      {
        const Position rates = profile.damping(point_at(cell, point));
        for (int axis = 0; axis < dim; ++axis)
          along[axis] = std::max(along[axis], rates[axis]);
      }
    }
  speed = parallel::max(speed);
  parallel::max_each(along);
  strongest = speed * std::max({along[0], along[1], along[2]});
  const double crossing_rate = speed / norm(space.mesh.bounds.extent());
  fast_leak = 0.5 * crossing_rate;
  if (std::count(along.begin(), along.begin() + dim, 0.0) > 0)
    friction_start = crossings_without_friction / crossing_rate;

  const int degree = space.scheme.degree;
  const bool has_few_points = dim == 2 && degree <= 2;
  inertia_rule = has_few_points ? collapsed_rule : symmetric_rule(dim, 2 * degree);
  flux_rule =
      has_few_points ? collapsed_rule : symmetric_rule(dim, degree <= 2 ? 2 * degree : 2 * degree - 2);
  is_original = has_few_points && !leaks_slowly;
}

void LayerDesign::match(std::size_t stored_size)
{
  if (stored_size == record_size())
    return;
  is_original = true;
  leaks_slowly = false;
  inertia_rule = flux_rule = collapsed_rule;
  if (stored_size != record_size())
    throw InputError("The stored absorbing layer has ", stored_size,
                     " values in a cell, which does not fit this case. Start the run again.");
}

Position LayerDesign::damping_per_step(const Position &x, double step) const
{
  return std::min(step, most_damping_per_step / strongest) * speed * profile.damping(x);
}

double LayerDesign::friction_per_step(const Position &x, double step) const
{
  const Position damping = damping_per_step(x, step);
  return friction * std::max({damping[0], damping[1], damping[2]});
}

double LayerDesign::strongest_per_step(double step) const
{
  return std::min(strongest * step, most_damping_per_step);
}

double LayerDesign::leak_per_step(double step) const
{
  return -std::expm1(-fast_leak * (leaks_slowly ? slow_leak : 1) * step);
}
} // namespace splitwave
