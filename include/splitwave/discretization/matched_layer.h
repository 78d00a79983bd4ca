#pragma once

#include <splitwave/discretization/force.h>
#include <splitwave/discretization/lifted_gradient.h>
#include <splitwave/physics/layer/interface.h>

namespace splitwave
{
/// A perfectly matched layer, as a force that depends on the past alone. So it leaves every integrator's
/// matrix as it is, and touches no cell away from the layer. doc/method.md derives it.
class MatchedLayer
{
public:
  /// How many more layers of halo it needs, to keep its memory there without messages of its own.
  static constexpr int halo_layers = 2;

  /// Collective.
  MatchedLayer(const Space &space, const AbsorbingLayer &profile);

  /// The factor by which the layer may shorten the leapfrog limit at this step.
  double compression(double trial_step) const;

  /// Takes the step, and sets the force from the memory.
  void prepare(double new_step);

  /// Notes the rate that the first step starts from.
  void start(const Field &rate);

  /// Follows the step that led to this position and rate. `implicit_weight` is that of A in its matrix.
  void advance(const Field &position, const Field &rate, double implicit_weight);

  const Force &force() const { return current_force; }

  /// What a cell remembers, for checkpoints. It is empty outside the layer.
  std::vector<double> memory(int cell) const;
  void restore(int cell, std::span<const double> remembered);

private:
  /// At each quadrature point: a filter for each axis in the mass term, and dim - 1 for each flux component.
  int n_filters() const { return dim * dim; }

  void filter(int group);
  void respond(int group);
  void collect_force();

  const Space &space;
  const int dim;
  Rule rule;
  std::vector<int> cells; ///< Those with damping, and their neighbours.
  LiftedGradient gradient;
  Rows damping;
  Rows filters;
  Rows conductances; ///< kappa |K|
  Rows means, accelerations, previous_rates, gradients;
  std::vector<double> to_points, gradient_to_points, from_points, gradient_from_points;
  std::vector<double> at_points;
  double strongest = 0;
  double shift = 0;
  bool leaks_slowly = false;
  double step = 0;
  std::shared_ptr<SparseField> field;
  Force current_force;
};
} // namespace splitwave
