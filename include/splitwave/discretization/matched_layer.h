#pragma once

#include <splitwave/discretization/force.h>
#include <splitwave/discretization/lifted_gradient.h>
#include <splitwave/discretization/stiffness.h>
#include <splitwave/physics/layer/interface.h>

#include <map>

namespace splitwave
{
class LayerDesign;

/// A perfectly matched layer, as a force that depends on the past alone. So it leaves every integrator's
/// matrix as it is, and touches no cell away from the layer. doc/method.md derives it.
class MatchedLayer
{
public:
  /// How many more layers of halo it needs, to keep its memory there without messages of its own.
  static constexpr int halo_layers = 2;

  /// Collective.
  MatchedLayer(const Space &space, const AbsorbingLayer &profile);

  /// The same, sharing the data of a product with A.
  MatchedLayer(const Space &space, const AbsorbingLayer &profile, Stiffness stiffness);

  /// The factor by which the layer may shorten the leapfrog limit at this step.
  double compression(double trial_step) const;

  /// Takes the step, and sets the force from the memory that was restored. Without any it is at rest.
  void prepare(double new_step);

  /// Tells it the time of `start`, or at the end of the next step. In a duct a long run is unstable without.
  void set_time(double t);

  /// Notes the rate that the first step starts from.
  void start(const Field &rate);

  /// Follows the step that led to this position and rate. `implicit_weight` is that of A in its matrix.
  void advance(const Field &position, const Field &rate, double implicit_weight);

  const Force &force() const { return current_force; }

  /// What a cell remembers, for checkpoints. It is empty outside the layer.
  std::vector<double> memory(int cell) const;
  void restore(int cell, std::span<const double> remembered);

  /// Whether those memories are as version 1 of the state format has them.
  bool has_original_design() const;

  /// What does the work after `prepare`. It is not part of the installed headers.
  class Stepper;
  Stepper &stepper() { return *steps; }

private:
  Stiffness stiffness;
  std::shared_ptr<LayerDesign> design;
  std::map<int, std::vector<double>> restored;
  std::shared_ptr<Stepper> steps;
  Force current_force;
};
} // namespace splitwave
