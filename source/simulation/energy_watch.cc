#include <splitwave/simulation/energy_watch.h>

#include "discretization/losses.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include <utility>

namespace splitwave
{
EnergyWatch::EnergyWatch(const Discretization &discretization, const Integrator &integrator, double tau,
                         std::optional<EnergySupply> earlier)
    : discretization(discretization), integrator(integrator), tau(tau)
{
  const Space &space = discretization.space;
  for (const Cell &cell : space.mesh.owned())
    shortest_limit = std::min(shortest_limit, space.scheme.step_limit(cell, space.dim));
  shortest_limit = parallel::min(shortest_limit);

  const State state = integrator.state();
  const double energy = half_square(state.v) + std::abs(discretization.stiffness.energy_product(state.u)) / 2;
  supplied = earlier.value_or(EnergySupply{energy, energy});
  at_start = supplied.now;
}

double EnergyWatch::half_square(const Field &field) const
{
  const Space &space = discretization.space;
  return parallel::sum(kernels::dot(space.n_owned_values(), field.data(), field.data()) +
                       space.mass.excess_square(space.mesh.n_owned, field.data())) /
         2;
}

double EnergyWatch::check(const State &state, std::int64_t step, double t)
{
  const double in_filters = discretization.losses ? discretization.losses->energy(state.v) : 0;
  const double kinetic = half_square(state.v) + in_filters,
               potential = discretization.stiffness.energy_product(state.u) / 2;
  supplied.now = at_start + parallel::sum(integrator.work());
  supplied.peak = std::max(supplied.peak, supplied.now);

  // With too small a penalty the potential turns negative, and the two parts grow while their sum does not.
  const double held = kinetic + std::abs(potential);
  const bool is_single = discretization.space.scheme.precision == Precision::single;
  const double rounding =
      (is_single ? 1e-9 : 1e-12) * half_square(state.u) / (shortest_limit * shortest_limit);
  const double swing = integrator.energy_swing() * (discretization.layer ? 2 : 1);
  const double growth = held == 0 ? 0 : held / (supplied.peak + rounding);

  // Domain splitting does not balance an abrupt start exactly, so the first steps get more room.
  const double room = 100 / (static_cast<double>(step) + 10);
  if (!(growth <= swing * (1.5 + room)))
    throw ComputationError("The run is unstable: at t = ", t, ", step ", step, ", the energy has grown ",
                           std::isfinite(growth)
                               ? text("to ", rounded_down(growth), " times what was put in. ")
                               : "without bound. ",
                           integrator.remedy(tau));
  if (growth > swing * (1.05 + room) && !std::exchange(has_warned, true))
    log::warning("The energy grows slowly: at t = ", t, " it is ", rounded_down(growth),
                 " times what was put in. ", integrator.remedy(tau));
  return kinetic + potential;
}
} // namespace splitwave
