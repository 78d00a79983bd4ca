#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/discretization/spectrum.h>
#include <splitwave/integrators/staggered.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
class Leapfrog : public Staggered
{
public:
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

  std::string remedy(double step) const override
  {
    if (step <= safe)
      return "The step is within leapfrog's limit, so raise Discretization/Penalty or set it to auto.";
    return text("Set Time/Step to ", rounded_down(safe), " or to auto, or choose an implicit integrator.");
  }

  void prepare(Discretization &discretization, const Solver &solver, double step) override
  {
    Staggered::prepare(discretization, solver, step);
    resolvent = std::make_unique<Damping>(discretization.damping.resolvent(tau / 2));
  }

  void start(State state, double t) override
  {
    position = std::move(state.u);
    output = position;
    rate = std::move(state.v);
    load = system->load.at(t);
    for_each_residual(
        space().mesh.n_owned, with_layer(load),
        [&](int first, int last, const double *r)
        { kernels::add_scaled(space().offset(last - first), -tau / 2, r, &rate[space().offset(first)]); });
    finish_start();
  }

  void advance(double next_t) override
  {
    for_each_step_residual(space().mesh.n_owned, load,
                           [&](int first, int last, double *r)
                           {
                             const std::size_t at = space().offset(first);
                             resolvent->subtract_from(first, last, r, r);
                             kernels::kick_and_drift(space().offset(last - first), tau, r, &rate[at],
                                                     &position[at], &output[at]);
                           });
    position.swap(output);
    load = system->load.at(next_t);
    finish_step();
  }

  void read_u(int cell, double *u) const override
  {
    std::copy_n(&position[space().offset(cell)], space().n, u);
  }

  State state() const override
  {
    State current{position, rate};
    for_each_residual(space().mesh.n_owned, with_layer(load),
                      [&](int first, int last, double *r)
                      {
                        resolvent->subtract_from(first, last, r, r);
                        kernels::add_scaled(space().offset(last - first), tau / 2, r,
                                            &current.v[space().offset(first)]);
                      });
    return current;
  }

  double work() const override
  {
    // v is half a kick ahead of the rate.
    Field b(space().n_owned_values());
    load.add_to(0, space().mesh.n_owned, b.data());
    return Staggered::work() + tau * tau / 2 * kernels::dot(b.size(), b.data(), b.data()) +
           tau / 2 * std::abs(kernels::dot(b.size(), b.data(), rate.data()));
  }

  /// Leapfrog conserves an energy in which each mode's potential counts 1 - (tau omega / 2)^2 times.
  double energy_swing() const override
  {
    return tau < longest ? 2 / (1 - std::pow(std::min(tau / longest, 0.999), 2)) : 2;
  }

  std::optional<double> modified_energy(const State &current, double energy) const override
  {
    double sum = 0;
    system->stiffness.for_each_tile(current.u, space().mesh.n_owned,
                                    [&](int first, int last, const double *product)
                                    { sum += kernels::dot(space().offset(last - first), product, product); });
    return energy - tau * tau / 8 * parallel::sum(sum);
  }

private:
  double longest = 0;
  double safe = 0;
  std::unique_ptr<Damping> resolvent;
};

SPLITWAVE_REGISTER(Integrator, Leapfrog, "leapfrog",
                   "Explicit, with the cheapest step. The smallest cell of the mesh limits that step.");
} // namespace splitwave
