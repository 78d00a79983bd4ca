#pragma once

#include <splitwave/integrators/interface.h>

namespace splitwave
{
/// What leapfrog, Crank-Nicolson and domain splitting share. Each can be written as
///
///     (1 + tau/2 B + s A) a = b - B rate - A position,    rate += tau a,    position += tau rate.
///
/// Leapfrog has s = 0, position u, and for its rate v half a step back. The implicit two have s = tau^2/4,
/// rate v, position u + tau/2 v, and for b the mean over the step.
class Staggered : public Integrator
{
public:
  void prepare(Discretization &discretization, const Solver &solver, double step) override;
  double work() const override;

protected:
  const Space &space() const { return system->space; }

  /// b and the layer's force.
  Force with_layer(const Force &b) const;

  /// Calls `use(first, last, r)` with r = force - B rate - A position, tile by tile.
  template <class Use>
  void for_each_residual(int n_cells, const Force &force, const Use &use) const
  {
    const auto complete = [&](int first, int last, double *r)
    {
      force.add_to(first, last, r);
      system->damping.subtract_from(first, last, &rate[space().offset(first)], r);
      use(first, last, r);
    };
    const auto wanted = [&](int first, int last) -> kernels::Wanted
    {
      const std::size_t at = space().offset(first);
      const double *load_rows = force.dense_rows(first, last);
      return {&output[at], is_implicit() && load_rows == nullptr ? nullptr : &rate[at], load_rows};
    };
    system->stiffness.for_each_tile(position, n_cells, complete, wanted);
  }

  /// As `for_each_residual` for a step under the load b, whose work it counts.
  template <class Use>
  void for_each_step_residual(int n_cells, const Force &b, const Use &use)
  {
    // A step's work is tau/2 b . (rate before + rate after), so each rate meets two loads.
    const Force both = last_load ? Force(b).add(1, *last_load) : is_implicit() ? b : Force();
    last_load = b;
    for_each_residual(n_cells, with_layer(b),
                      [&](int first, int last, double *r)
                      {
                        if (first < space().mesh.n_owned)
                          work_done += tau / 2 * both.dot(first, last, &rate[space().offset(first)]);
                        use(first, last, r);
                      });
  }

  /// Once `start` has set the position and the rate.
  void finish_start();

  /// Once a step has set them on the rank's own cells.
  void finish_step();

  Discretization *system = nullptr;
  double tau = 0;
  Field position;
  Field rate;
  Field output; ///< What the pass over the tiles writes: leapfrog's next position, or the others' residual.
  Force load;   ///< b at the current time.

private:
  std::optional<Force> last_load;
  double work_done = 0;
};

/// What Crank-Nicolson and domain splitting share.
class Implicit : public Staggered
{
public:
  bool is_implicit() const final { return true; }
  void start(State state, double t) final;
  void read_u(int cell, double *u) const final;
  State state() const final;

protected:
  /// Sets `output` to the residual on this many cells for the step to `next_t`, and returns b at its start.
  Force form_residual(int n_cells, double next_t);

  /// 1 + tau/2 B + s A, from A on these cells.
  LinearSystem step_matrix(BlockMatrix stiffness, std::span<const int> cells) const;

  /// The norm that the acceleration would have if it made up the whole increment on these cells.
  double increment_as_acceleration(int first, int last) const;

  void update(int first, int last, const double *acceleration);
};
} // namespace splitwave
