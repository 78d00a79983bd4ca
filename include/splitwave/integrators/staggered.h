#pragma once

#include <splitwave/integrators/interface.h>

namespace splitwave
{
/// The frame for an integrator on `Field`s. Leapfrog, Crank-Nicolson and domain splitting can all be written
/// as
///
///     (M + tau/2 B + s A) a = b - B rate - A position,    rate += tau a,    position += tau rate.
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

  /// r = force - B rate - A position, on the rank's own cells or on all.
  void set_residual(int n_cells, const Force &force, Field &r) const;

  /// The same for a step under the load b, whose work it counts.
  void set_step_residual(int n_cells, const Force &b, Field &r);

  /// Calls `use(first, last, r)` with that residual, a few hundred cells at a time.
  template <class Use>
  void for_each_residual(int n_cells, const Force &force, const Use &use) const
  {
    set_residual(n_cells, force, residual);
    hand_out(n_cells, use);
  }

  template <class Use>
  void for_each_step_residual(int n_cells, const Force &b, const Use &use)
  {
    set_step_residual(n_cells, b, residual);
    hand_out(n_cells, use);
  }

  /// Once `start` has set the position and the rate.
  void finish_start();

  /// Once a step has set them on the rank's own cells.
  void finish_step();

  Discretization *system = nullptr;
  double tau = 0;
  Field position;
  Field rate;
  Field output; ///< The implicit integrators' residual.
  Force load;   ///< b at the current time.

private:
  template <class Use>
  void hand_out(int n_cells, const Use &use) const
  {
    system->stiffness.for_each_span(n_cells, [&](int first, int last)
                                    { use(first, last, &residual[space().offset(first)]); });
  }

  mutable Field residual;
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
  /// `start` calls this, so that a run does not depend on the one before.
  virtual void forget() {}

  /// Sets `output` to the residual on this many cells for the step to `next_t`, and returns b at its start.
  Force form_residual(int n_cells, double next_t);

  /// M + tau/2 B + s A, from A on these cells.
  LinearSystem step_matrix(BlockMatrix stiffness, std::span<const int> cells) const;

  /// The norm that the acceleration would have if it made up the whole increment on these cells.
  double increment_as_acceleration(int first, int last) const;

  void update(int first, int last, const double *acceleration);
};
} // namespace splitwave
