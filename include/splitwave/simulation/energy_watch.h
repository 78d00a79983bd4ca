#pragma once

#include <splitwave/integrators/interface.h>

namespace splitwave
{
/// The energy that a run started with, plus the work of its sources and boundaries.
struct EnergySupply
{
  double now = 0;
  double peak = 0;
};

/// Tells an instability from a source: a stable run never holds much more energy than it was given.
class EnergyWatch
{
public:
  /// Collective, right after the integrator has started. A run from t = 0 has no `earlier` supply.
  EnergyWatch(const Discretization &discretization, const Integrator &integrator, double tau,
              std::optional<EnergySupply> earlier);

  /// Collective. Returns the energy, or throws a ComputationError that says what to change.
  double check(const State &state, std::int64_t step, double t);

  const EnergySupply &supply() const { return supplied; }

private:
  double half_square(const Field &field) const;

  const Discretization &discretization;
  const Integrator &integrator;
  double tau;
  double shortest_limit = HUGE_VAL;
  double at_start = 0;
  EnergySupply supplied;
  bool has_warned = false;
};
} // namespace splitwave
