#include "integrators/leapfrog.h"

#include "discretization/losses.h"

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
StepLimit Leapfrog::limit(Discretization &discretization)
{
  return adopt(leapfrog_limit(discretization.space, discretization.stiffness, discretization.exchange),
               "leapfrog", discretization);
}

StepLimit Leapfrog::adopt(const LeapfrogLimit &found, const std::string &whose,
                          const Discretization &discretization)
{
  longest = found.step;
  const double stable = longest * (discretization.layer ? discretization.layer->compression(longest) : 1);
  safe = margin * stable;
  return {safe, stable,
          "the stability limit of " + whose + ", at the cell at " +
              describe(found.place, discretization.space.dim)};
}

std::string Leapfrog::remedy(double step) const
{
  if (step <= safe)
    return "The step is within leapfrog's limit, so raise Discretization/Penalty or set it to auto.";
  return text("Set Time/Step to ", rounded_down(safe), " or to auto, or Integrator/Model to local stepping.");
}

void Leapfrog::prepare(Discretization &discretization, const Solver &, double step)
{
  system = &discretization;
  tau = step;
}

void Leapfrog::start(State state, double t)
{
  const Force load = system->load.at(t);
  Field force = force_on(state, load);
  set_off(std::move(state), std::move(force), load, nullptr);
}

void Leapfrog::advance(double next_t)
{
  if (system->layer)
    system->layer->set_time(next_t);
  steps->advance(system->load.at(next_t));
}

/// Leapfrog conserves an energy in which each mode's potential counts 1 - (tau omega / 2)^2 times.
double Leapfrog::energy_swing() const
{
  return tau < longest ? 2 / (1 - std::pow(std::min(tau / longest, 0.999), 2)) : 2;
}

std::optional<double> Leapfrog::modified_energy(const State &current, double energy) const
{
  return energy - hidden_energy(negated_product(current.u));
}

double Leapfrog::hidden_energy(Field force) const
{
  system->space.mass.solve_lower(0, system->space.mesh.n_owned, force.data());
  return tau * tau / 8 * parallel::sum(kernels::dot(force.size(), force.data(), force.data()));
}

Field Leapfrog::negated_product(const Field &u) const
{
  Field product(system->space.n_owned_values());
  system->stiffness.negated_product(u, system->space.mesh.n_owned, product);
  return product;
}

Field Leapfrog::force_on(const State &state, const Force &load) const
{
  const int n_owned = system->space.mesh.n_owned;
  Field force = negated_product(state.u);
  load.add_to(0, n_owned, force.data());
  if (system->layer)
    system->layer->force().add_to(0, n_owned, force.data());
  if (system->losses)
    system->losses->stepper().force.add_to(0, n_owned, force.data());
  system->damping.subtract_from(0, n_owned, state.v.data(), force.data());
  return force;
}

void Leapfrog::set_off(State state, Field force, const Force &load, local::Filter *filter)
{
  system->space.mass.solve(0, system->space.mesh.n_owned, force.data());
  kernels::add_scaled(force.size(), -tau / 2, force.data(), state.v.data());
  force = Field();
  steps = ExplicitStep::starting_from(*system, tau, state.u, state.v, load, filter);
}

SPLITWAVE_REGISTER(Integrator, Leapfrog, "leapfrog",
                   "Explicit, with the cheapest step. The smallest cell of the mesh limits that step.");
} // namespace splitwave
