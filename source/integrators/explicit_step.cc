#include "integrators/explicit_step.h"

#include "discretization/batch_load.h"
#include "discretization/batch_walls.h"
#include "discretization/layer_force.h"
#include "discretization/loss_force.h"
#include "integrators/local/held_batches.h"
#include "integrators/wave_front.h"

namespace splitwave
{
namespace
{
/// Time is counted in steps: the rate is tau v, and a *kick* is tau^2 times an acceleration.
template <class Real>
class RowStep final : public ExplicitStep
{
  using Row = kernels::Row<Real>;

public:
  RowStep(const BatchedStiffness<Real> &stiffness, Discretization &system, double tau, const Field &u,
          const Field &first_rate, const Force &first_load, local::Filter *filter)
      : stiffness(stiffness), batches(stiffness.batches), rows(stiffness.arithmetic), space(system.space),
        exchange(system.exchange), n(space.n), tau(tau),
        layer(system.layer ? &filters_of<Real>(*system.layer) : nullptr),
        losses(take_filters<Real>(system.losses.get())), unit(layer ? layer->unit : own_unit),
        position(batches, [&](int) { return n; }), rate(std::make_shared<BatchField<Real>>(position)),
        kick_factors(batches, [](int) { return 1; }), load(stiffness, tau),
        walls(stiffness, system.damping, tau), front(batches), held(stiffness, filter, layer, unit, tau)
  {
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    {
      const double scale = space.scale(cell);
      kick_factors(batches.place(cell), 0) =
          static_cast<Real>(-std::pow(tau * scale, 2) * stiffness.conductance());
      admit(scale * largest_of(std::span(u).subspan(space.offset(cell), n)));
      admit(scale * tau * largest_of(std::span(first_rate).subspan(space.offset(cell), n)));
    }
    for (int batch = 0; batch < batches.size(); ++batch)
    {
      stiffness.gather(batch, u, 1 / unit.size(), position[batch]);
      stiffness.gather(batch, first_rate, tau / unit.size(), (*rate)[batch]);
      listen(batch, n, position[batch]);
      listen(batch, n, (*rate)[batch]);
      if (is_in_layer(batch))
        listen(batch, n_flux_rows(), layer->flux[batch]);
      if (losses && !losses->is_at_rest(batch))
        front.hear(batch);
    }
    if (layer)
      layer->follow_rates(rate);
    for (const int batch : held.batches())
      front.keep_awake(batch);
    set_load(first_load);
  }

  void advance(const Force &next_load) override
  {
    sweep(true,
          [&](int batch, Row *kick, const Row *gradient)
          {
            if (is_in_layer(batch))
              layer->advance_flux(batch, gradient);
            if (losses)
              losses->advance(batch, (*rate)[batch], kick);
            if (losses && layer)
              layer->note_dragged(batch);
            // A step's work is b . (rate before + rate after) / 2. The first has only its second half.
            work_done += has_stepped ? load_times((*rate)[batch], batch) / 2 : 0;
            rows.kick_and_drift(n, kick, (*rate)[batch], position[batch]);
            work_done += load_times((*rate)[batch], batch) / 2;
            listen(batch, n, (*rate)[batch]);
          });
    has_stepped = true;
    update_halo();
    set_load(next_load);
  }

  void read_u(int cell, double *u) const override
  {
    const double factor = unit.size() / space.scale(cell);
    for (int i = 0; i < n; ++i)
      u[i] = factor * position(batches.place(cell), i);
  }

  State state() override
  {
    State current{Field(space.n_values()), Field(space.n_values())};
    for (int batch = 0; batch < batches.size(); ++batch)
    {
      stiffness.scatter(batch, position[batch], unit.size(), current.u);
      if (front.duties()[batch] != Duty::integrate)
        stiffness.scatter(batch, (*rate)[batch], unit.size() / tau, current.v);
    }
    sweep(false,
          [&](int batch, Row *kick, const Row *)
          {
            rows.add(n, (*rate)[batch], Real(0.5), kick, kick);
            stiffness.scatter(batch, kick, unit.size() / tau, current.v);
          });
    return current;
  }

  double work() const override
  {
    // v is half a kick ahead of the rate.
    double square = 0, product = 0;
    for (const int batch : load.batches())
    {
      square += load_times(load[batch], batch);
      product += load_times((*rate)[batch], batch);
    }
    return work_done + (square + std::abs(product)) / 2;
  }

private:
  bool is_in_layer(int batch) const { return layer != nullptr && layer->covers(batch); }
  int n_flux_rows() const { return space.dim * kernels::n_polynomials(space.dim, space.scheme.degree - 1); }

  /// Calls `use(batch, kick, gradient)` for the batches that are awake.
  template <class Use>
  void sweep(bool advances, const Use &use)
  {
    if (losses)
      losses->measure_in(unit.size());
    const auto finish = [&](int batch, Row *kick, const Row *gradient)
    {
      walls.damp(batch, (*rate)[batch], kick);
      use(batch, kick, gradient);
    };
    const auto complete = [&](int batch, Row *kick, const Row *gradient)
    {
      rows.scale(n, *kick_factors[batch], kick);
      if (const Row *pushed = load[batch])
        rows.add(n, kick, 1, pushed, kick);
      held.note_elastic(batch, kick);
      if (is_in_layer(batch))
        layer->subtract_inertia(batch, advances, kick);
      if (losses)
        losses->add_kick(batch, kick);
      if (held.holds(batch))
        held.hold(batch, kick, gradient, (*rate)[batch]);
      else
        finish(batch, kick, gradient);
    };
    const auto foresee = [&](int batch, Duty duty)
    {
      if (duty == Duty::evaluate)
        return position.fetch(batch);
      rate->fetch(batch);
      kick_factors.fetch(batch);
      if (losses)
        losses->fetch(batch);
    };
    stiffness.sweep(
        front.duties(), [&](int batch) { return position[batch]; }, layer ? &layer->flux : nullptr, complete,
        foresee);
    held.release(finish);
  }

  /// The product of b with a change of u, as an energy.
  double load_times(const Row *change, int batch) const
  {
    return load[batch] == nullptr ? 0 : load.product(batch, change) * std::pow(unit.size() / tau, 2);
  }

  void admit(double magnitude)
  {
    unit.admit(magnitude,
               [&](double factor)
               {
                 position.multiply(factor);
                 rate->multiply(factor);
                 if (layer)
                   layer->multiply(factor);
               });
  }

  double threshold() const { return WaveFront::audible<Real> * unit.peak(); }

  void listen(int batch, int n_rows, const Row *values)
  {
    if (!front.has_heard(batch) && !(rows.largest(n_rows, values) * unit.size() <= threshold()))
      front.hear(batch);
  }

  void set_load(const Force &b)
  {
    admit(load.magnitude(b));
    load.set(b, unit.size());
    for (const int batch : load.batches())
      listen(batch, n, load[batch]);
    front.spread();
  }

  /// A neighbour's product needs the layer's flux too. Messages are in physical units, as each rank has its
  /// own.
  void update_halo()
  {
    const int n_flux = layer ? n_flux_rows() : 0;
    const auto flux_unit = [&] { return unit.size() * stiffness.conductance(); };
    const auto pack = [&](int cell, double *values)
    {
      const Batches::Place place = batches.place(cell);
      for (int i = 0; i < n; ++i)
        values[i] = unit.size() * position(place, i);
      for (int i = 0; i < n_flux; ++i)
        values[n + i] = is_in_layer(place.batch) ? flux_unit() * layer->flux(place, i) : 0;
    };
    const auto unpack = [&](int cell, const double *values)
    {
      const Batches::Place place = batches.place(cell);
      const double magnitude = largest_of({values, static_cast<std::size_t>(n)});
      admit(magnitude);
      if (magnitude > threshold())
        front.hear(place.batch);
      const double per_unit = 1 / unit.size(), per_flux_unit = 1 / flux_unit();
      for (int i = 0; i < n; ++i)
        position(place, i) = static_cast<Real>(per_unit * values[i]);
      for (int i = 0; i < n_flux && is_in_layer(place.batch); ++i)
        layer->flux(place, i) = static_cast<Real>(per_flux_unit * values[n + i]);
    };
    exchange.update(n + n_flux, pack, unpack);
  }

  const BatchedStiffness<Real> &stiffness;
  const Batches &batches;
  const kernels::RowKernels<Real> &rows;
  const Space &space;
  Exchange &exchange;
  const int n;
  const double tau;
  LayerFilters<Real> *layer;
  LossFilters<Real> *losses;
  Unit own_unit;
  Unit &unit; ///< The layer's, if there is one.
  BatchField<Real> position;
  std::shared_ptr<BatchField<Real>> rate;
  BatchField<Real> kick_factors; ///< From K u to the kick.
  BatchLoad<Real> load;
  BatchWalls<Real> walls;
  WaveFront front;
  local::HeldBatches<Real> held;
  bool has_stepped = false;
  double work_done = 0;
};
} // namespace

std::unique_ptr<ExplicitStep> ExplicitStep::starting_from(Discretization &system, double tau, const Field &u,
                                                          const Field &rate, const Force &load,
                                                          local::Filter *filter)
{
  return system.stiffness.batched().visit(
      [&]<class Real>(const BatchedStiffness<Real> &stiffness) -> std::unique_ptr<ExplicitStep>
      { return std::make_unique<RowStep<Real>>(stiffness, system, tau, u, rate, load, filter); });
}
} // namespace splitwave
