#include "integrators/explicit_step.h"

#include "discretization/losses.h"

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/discretization/spectrum.h>
#include <splitwave/integrators/interface.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
class Leapfrog : public Integrator
{
public:
  bool applies_mass() const override { return true; }
  bool can_start_again() const override { return true; }

  StepLimit limit(Discretization &discretization) override
  {
    const auto [step, place] =
        leapfrog_limit(discretization.space, discretization.stiffness, discretization.exchange);
    longest = step;
    const double stable = step * (discretization.layer ? discretization.layer->compression(step) : 1);
    safe = 0.98 * stable;
    return {safe, stable,
            "the stability limit of leapfrog, at the cell at " + describe(place, discretization.space.dim)};
  }

  FrequencyMap frequency_map() const override { return FrequencyMap::sine; }

  std::string remedy(double step) const override
  {
    if (step <= safe)
      return "The step is within leapfrog's limit, so raise Discretization/Penalty or set it to auto.";
    return text("Set Time/Step to ", rounded_down(safe), " or to auto, or choose an implicit integrator.");
  }

  void prepare(Discretization &discretization, const Solver &, double step) override
  {
    system = &discretization;
    tau = step;
  }

  void start(State state, double t) override
  {
    const Force load = system->load.at(t);
    kick_back(load, state);
    steps = ExplicitStep::starting_from(*system, tau, state.u, state.v, load);
  }

  void advance(double next_t) override
  {
    if (system->layer)
      system->layer->set_time(next_t);
    steps->advance(system->load.at(next_t));
  }

  void read_u(int cell, double *u) const override { steps->read_u(cell, u); }
  State state() const override { return steps->state(); }
  double work() const override { return steps->work(); }

  /// Leapfrog conserves an energy in which each mode's potential counts 1 - (tau omega / 2)^2 times.
  double energy_swing() const override
  {
    return tau < longest ? 2 / (1 - std::pow(std::min(tau / longest, 0.999), 2)) : 2;
  }

  std::optional<double> modified_energy(const State &current, double energy) const override
  {
    Field product = negated_product(current.u);
    system->space.mass.solve_lower(0, system->space.mesh.n_owned, product.data());
    return energy -
           tau * tau / 8 * parallel::sum(kernels::dot(product.size(), product.data(), product.data()));
  }

private:
  Field negated_product(const Field &u) const
  {
    Field product(system->space.n_owned_values());
    system->stiffness.negated_product(u, system->space.mesh.n_owned, product);
    return product;
  }

  /// Takes v half a step back.
  void kick_back(const Force &load, State &state) const
  {
    const int n_owned = system->space.mesh.n_owned;
    Field acceleration = negated_product(state.u);
    load.add_to(0, n_owned, acceleration.data());
    if (system->layer)
      system->layer->force().add_to(0, n_owned, acceleration.data());
    if (system->losses)
      system->losses->stepper().force.add_to(0, n_owned, acceleration.data());
    system->damping.subtract_from(0, n_owned, state.v.data(), acceleration.data());
    system->space.mass.solve(0, n_owned, acceleration.data());
    kernels::add_scaled(acceleration.size(), -tau / 2, acceleration.data(), state.v.data());
  }

  Discretization *system = nullptr;
  double tau = 0;
  double longest = 0;
  double safe = 0;
  std::unique_ptr<ExplicitStep> steps;
};

SPLITWAVE_REGISTER(Integrator, Leapfrog, "leapfrog",
                   "Explicit, with the cheapest step. The smallest cell of the mesh limits that step.");
} // namespace splitwave
