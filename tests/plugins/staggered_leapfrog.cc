// An integrator derived from Staggered, written against the headers of version 0.1.0. It must build as it is.

#include <splitwave/integrators/staggered.h>
#include <splitwave/kernels/vectors.h>

using namespace splitwave;

class OwnLeapfrog : public Staggered
{
public:
  void prepare(Discretization &discretization, const Solver &solver, double step) override
  {
    Staggered::prepare(discretization, solver, step);
    resolvent = std::make_unique<Damping>(discretization.damping.resolvent(tau / 2));
  }

  void start(State state, double t) override
  {
    output = position = std::move(state.u);
    rate = std::move(state.v);
    load = system->load.at(t);
    for_each_residual(space().mesh.n_owned, with_layer(load),
                      [&](int first, int last, const double *r) { kick(first, last, -tau / 2, r, rate); });
    finish_start();
  }

  void advance(double next_t) override
  {
    for_each_step_residual(space().mesh.n_owned, load,
                           [&](int first, int last, double *r)
                           {
                             resolvent->subtract_from(first, last, r, r);
                             kick(first, last, tau, r, rate);
                             for (std::size_t k = space().offset(first); k < space().offset(last); ++k)
                               output[k] = position[k] + tau * rate[k];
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
                        kick(first, last, tau / 2, r, current.v);
                      });
    return current;
  }

  double energy_swing() const override { return 4; }

private:
  void kick(int first, int last, double time, const double *acceleration, Field &v) const
  {
    kernels::add_scaled(space().offset(last - first), time, acceleration, &v[space().offset(first)]);
  }

  std::unique_ptr<Damping> resolvent;
};

SPLITWAVE_REGISTER(Integrator, OwnLeapfrog, "own leapfrog", "Leapfrog, on the frame that plugins get.");
