#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/physics/layer/interface.h>

namespace splitwave
{
/// A bit for each axis that the layer stretches in this cell.
int damped_axes(const Cell &cell, int dim, const AbsorbingLayer &profile);

/// The choices that make the discrete layer.
class LayerDesign
{
public:
  /// Collective.
  LayerDesign(const Space &space, const AbsorbingLayer &profile);

  /// A stored run goes on with the design that it had, which shows in the size of a cell's record.
  void match(std::size_t stored_size);

  /// sigma along each axis, times this step.
  Position damping_per_step(const Position &x, double step) const;
  double strongest_per_step(double step) const;

  /// Between reflecting walls a layer feeds waves that the mesh does not resolve, which would swamp the
  /// result after some tens of crossings. So after a few it also damps the polynomials of the highest degree.
  bool has_friction() const { return time > friction_start; }
  double friction_per_step(const Position &x, double step) const;

  /// The share of a sum that leaks away in a step.
  double leak_per_step(double step) const;

  /// A record has a filter for each axis in the mass term, and then dim - 1 for each component of the flux.
  int inertia_start(int axis) const { return axis * inertia_rule.size(); }
  int flux_start(int filter) const { return inertia_start(dim) + filter * flux_rule.size(); }
  std::size_t record_size() const { return flux_start(dim * (dim - 1)) + (is_original ? 0 : 1); }

  bool is_original_one() const { return is_original; }

  const AbsorbingLayer &profile;
  Rule inertia_rule;
  Rule flux_rule;
  double time = 0;

private:
  int dim;
  Rule collapsed_rule;
  bool is_original = false; ///< With the collapsed rule and the fast leak, as in all states of version 1.
  bool leaks_slowly = false;
  double speed = 0;
  double strongest = 0;
  double fast_leak = 0;
  double friction_start = HUGE_VAL;
};
} // namespace splitwave
