#pragma once

#include "integrators/explicit_step.h"

#include <splitwave/discretization/spectrum.h>
#include <splitwave/integrators/interface.h>

namespace splitwave
{
class Leapfrog : public Integrator
{
public:
  /// The share of the stability limit that an automatic step takes.
  static constexpr double margin = 0.98;

  bool applies_mass() const override { return true; }
  bool can_start_again() const override { return true; }
  FrequencyMap frequency_map() const override { return FrequencyMap::sine; }
  StepLimit limit(Discretization &discretization) override;
  std::string remedy(double step) const override;
  void prepare(Discretization &discretization, const Solver &solver, double step) override;
  void start(State state, double t) override;
  void advance(double next_t) override;
  void read_u(int cell, double *u) const override { steps->read_u(cell, u); }
  State state() const override { return steps->state(); }
  double work() const override { return steps->work(); }
  double energy_swing() const override;
  std::optional<double> modified_energy(const State &current, double energy) const override;

protected:
  /// Takes this for its limit, less what the layer needs.
  StepLimit adopt(const LeapfrogLimit &found, const std::string &whose, const Discretization &discretization);

  Field negated_product(const Field &u) const;

  /// M a, on the rank's own cells.
  Field force_on(const State &state, const Force &load) const;

  /// Takes v half a step back under this force, and starts the steps from there.
  void set_off(State state, Field force, const Force &load, local::Filter *filter);

  /// What the modified energy lacks under this force.
  double hidden_energy(Field force) const;

  Discretization *system = nullptr;
  double tau = 0;

private:
  double longest = 0;
  double safe = 0;
  std::unique_ptr<ExplicitStep> steps;
};
} // namespace splitwave
