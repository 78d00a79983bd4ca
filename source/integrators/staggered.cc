#include <splitwave/integrators/staggered.h>

#include "discretization/losses.h"

#include <splitwave/kernels/vectors.h>

#include <utility>

namespace splitwave
{
void Staggered::prepare(Discretization &discretization, const Solver &, double step)
{
  system = &discretization;
  tau = step;
}

double Staggered::work() const
{
  return work_done + (last_load ? tau / 2 * last_load->dot(0, space().mesh.n_owned, rate.data()) : 0);
}

Force Staggered::with_layer(const Force &b) const
{
  Force sum = b;
  if (system->layer)
    sum.add(1, system->layer->force());
  if (system->losses)
    sum.add(1, system->losses->stepper().force);
  return sum;
}

void Staggered::set_residual(int n_cells, const Force &force, Field &r) const
{
  r.resize(space().offset(n_cells));
  system->stiffness.negated_product(position, n_cells, r);
  force.add_to(0, n_cells, r.data());
  system->damping.subtract_from(0, n_cells, rate.data(), r.data());
}

void Staggered::set_step_residual(int n_cells, const Force &b, Field &r)
{
  // A step's work is tau/2 b . (rate before + rate after), so each rate meets two loads.
  const Force both = last_load ? Force(b).add(1, *last_load) : is_implicit() ? b : Force();
  last_load = b;
  work_done += tau / 2 * both.dot(0, space().mesh.n_owned, rate.data());
  set_residual(n_cells, with_layer(b), r);
}

void Staggered::finish_start()
{
  system->exchange.update({&rate});
  if (system->losses)
    system->losses->stepper().start(rate);
  if (system->layer)
    system->layer->start(rate);
  last_load.reset();
  work_done = 0;
}

void Staggered::finish_step()
{
  if (is_implicit() || system->layer || system->losses)
    system->exchange.update({&position, &rate});
  else
    system->exchange.update({&position});
  if (system->losses)
    system->losses->stepper().advance(rate);
  if (system->layer)
    system->layer->advance(position, rate, is_implicit() ? tau * tau / 4 : 0);
}

void Implicit::start(State state, double t)
{
  position = std::move(state.u);
  rate = std::move(state.v);
  kernels::add_scaled(rate.size(), tau / 2, rate.data(), position.data());
  load = system->load.at(t);
  if (system->layer)
    system->layer->set_time(t);
  forget();
  finish_start();
}

void Implicit::read_u(int cell, double *u) const
{
  for (std::size_t k = space().offset(cell); k < space().offset(cell + 1); ++k)
    *u++ = position[k] - tau / 2 * rate[k];
}

State Implicit::state() const
{
  State current{position, rate};
  kernels::add_scaled(rate.size(), -tau / 2, rate.data(), current.u.data());
  return current;
}

Force Implicit::form_residual(int n_cells, double next_t)
{
  Force before = std::exchange(load, system->load.at(next_t));
  if (system->layer)
    system->layer->set_time(next_t);
  set_step_residual(n_cells, Force().add(0.5, before).add(0.5, load), output);
  return before;
}

LinearSystem Implicit::step_matrix(BlockMatrix stiffness, std::span<const int> cells) const
{
  const int n = space().n;
  LinearSystem result{std::move(stiffness), space().dim};
  result.is_single_precision = space().scheme.precision == Precision::single;
  for (int row = 0; row < result.matrix.n_rows(); ++row)
  {
    double *blocks = result.matrix.block(row, 0);
    for (double &entry : std::span(blocks, result.matrix.columns(row).size() * n * n))
      entry *= tau * tau / 4;
    for (int i = 0; i < n; ++i)
      blocks[i * n + i] += 1;
    space().mass.add_excess(cells[row], blocks);
    system->damping.add_block(cells[row], tau / 2, blocks);
    result.row_stiffness.push_back(tau /
                                   space().scheme.step_limit(space().mesh.cells[cells[row]], space().dim));
  }
  return result;
}

double Implicit::increment_as_acceleration(int first, int last) const
{
  // The increment is tau v + tau^2/2 a.
  return 2 / tau * kernels::norm({rate.data() + space().offset(first), space().offset(last - first)});
}

void Implicit::update(int first, int last, const double *acceleration)
{
  const std::size_t at = space().offset(first);
  kernels::kick_and_drift(space().offset(last - first), tau, acceleration, rate.data() + at,
                          position.data() + at, position.data() + at);
}
} // namespace splitwave
