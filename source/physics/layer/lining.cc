#include "physics/layer/lining.h"

#include <algorithm>

namespace splitwave
{
namespace
{
/// Of the strongest damping. A quadratic layer reaches it at 3% of its thickness.
constexpr double trace = 1e-3;

/// Ends a profile that never falls to zero.
constexpr double negligible = 1e-8;
} // namespace

Lining::Lining(const AbsorbingLayer &layer, const Box &bounds, int dim) : layer(layer), bounds(bounds)
{
  for (int side = 0; side < 2 * dim; ++side)
    strongest[side / 2] = std::max(strongest[side / 2], damping(side, 0));
  for (int side = 0; side < 2 * dim; ++side)
    if (damping(side, 0) > trace * strongest[side / 2])
      thicknesses[side] = measure_thickness(side);
}

/// Along the side's axis, at a distance from the side.
double Lining::damping(int side, double distance) const
{
  const int axis = side / 2;
  Position x = 0.5 * (bounds.lower + bounds.upper);
  x[axis] = side % 2 == 0 ? bounds.lower[axis] + distance : bounds.upper[axis] - distance;
  return layer.damping(x)[axis];
}

double Lining::measure_thickness(int side) const
{
  constexpr int n_strides = 1024;
  const double stride = bounds.extent()[side / 2] / n_strides, least = negligible * damping(side, 0);
  int weakest = 0;
  for (int k = 1; k <= n_strides && damping(side, weakest * stride) > least; ++k)
    if (damping(side, k * stride) < damping(side, weakest * stride))
      weakest = k;
  if (weakest == 0)
    return bounds.extent()[side / 2];
  double within = 0, beyond = weakest * stride;
  for (int halving = 0; halving < 50; ++halving)
  {
    const double middle = (within + beyond) / 2;
    (damping(side, middle) > least ? within : beyond) = middle;
  }
  return beyond;
}

bool Lining::holds(const Position &x) const
{
  const Position rates = layer.damping(x);
  for (int axis = 0; axis < 3; ++axis)
    if (rates[axis] > trace * strongest[axis])
      return true;
  return false;
}

/// From a distance to the layer's inner edge.
double Lining::integral(int side, double distance) const
{
  constexpr int n_points = 16;
  const double width = std::max(thicknesses[side] - distance, 0.0) / n_points;
  double sum = 0;
  for (int k = 0; k < n_points && width > 0; ++k)
    sum += width * damping(side, distance + (k + 0.5) * width);
  return sum;
}

double Lining::passed(int side, const Position &x) const
{
  const int axis = side / 2;
  const double part =
      integral(side, side % 2 == 0 ? x[axis] - bounds.lower[axis] : bounds.upper[axis] - x[axis]);
  return part > 0 ? part / integral(side, 0) : 0;
}
} // namespace splitwave
