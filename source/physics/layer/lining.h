#pragma once

#include <splitwave/physics/layer/interface.h>

namespace splitwave
{
/// Where a layer lies in the mesh's bounding box. It is measured from the damping, so it serves any plugin.
/// Sides are numbered as in `side_names`.
class Lining
{
public:
  /// The layer must have been fitted to these bounds.
  Lining(const AbsorbingLayer &layer, const Box &bounds, int dim);

  bool is_empty() const { return thicknesses == decltype(thicknesses){}; }

  /// 0 for a side that has no layer.
  double thickness(int side) const { return thicknesses[side]; }

  /// Whether the damping at x is more than a trace.
  bool holds(const Position &x) const;

  /// The fraction of a side's damping that a wave has met when it gets to x.
  double passed(int side, const Position &x) const;

private:
  double damping(int side, double distance) const;
  double measure_thickness(int side) const;
  double integral(int side, double distance) const;

  const AbsorbingLayer &layer;
  Box bounds;
  std::array<double, 6> thicknesses{};
  Position strongest{};
};
} // namespace splitwave
