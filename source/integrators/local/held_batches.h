#pragma once

#include "base/assertion.h"
#include "discretization/layer_filters.h"
#include "integrators/local/filter.h"

namespace splitwave::local
{
/// Local stepping's part in an explicit step. The batches that feel the filter wait for the end of the sweep,
/// as it needs all their kicks. Each batch holds cells of one kind of treatment.
template <class Real>
class HeldBatches
{
public:
  using Row = kernels::Row<Real>;

  /// Without a filter it holds none.
  HeldBatches(const BatchedStiffness<Real> &stiffness, Filter *filter, const LayerFilters<Real> *layer,
              const Unit &unit, double tau)
      : stiffness(stiffness), filter(filter), unit(unit), tau(tau), kinds(stiffness.batches.size()),
        n_gradient_rows(stiffness.space.dim *
                        kernels::n_polynomials(stiffness.space.dim, stiffness.space.scheme.degree - 1)),
        rows(stiffness.space.n)
  {
    if (filter == nullptr)
      return;
    const Batches &all = stiffness.batches;
    forces.resize(stiffness.space.n_owned_values());
    for (int batch = 0; batch < all.n_owned(); ++batch)
    {
      kinds[batch] = filter->treatment(all.cells(batch).front()).kind;
      SPLITWAVE_ASSERT(kinds[batch] == filter->treatment(all.cells(batch).back()).kind);
      if (holds(batch))
        held.push_back(batch);
    }

    const auto is_in_layer = [&](int batch)
    { return holds(batch) && layer != nullptr && layer->covers(batch); };
    gradients = {all, [&](int batch) { return is_in_layer(batch) ? n_gradient_rows : 0; }};
    for (const int batch : held)
      if (is_in_layer(batch))
      {
        in_layer.resize(all.size());
        put_on_duty(all, batch, in_layer);
      }
  }

  /// They must never sleep, since the filter carries a wave through a cluster at once.
  const std::vector<int> &batches() const { return held; }

  bool holds(int batch) const { return kinds[batch] != Treatment::none; }

  /// The kick of b and the fluxes, before any damping is added.
  void note_elastic(int batch, const Row *kick)
  {
    if (kinds[batch] == Treatment::chebyshev)
      stiffness.scatter(batch, kick, force_unit(), filter->elastic);
  }

  /// The kick of all forces but that of B.
  void hold(int batch, const Row *kick, const Row *gradient, const Row *rate)
  {
    stiffness.scatter(batch, kick, force_unit(), forces);
    if (kinds[batch] == Treatment::implicit && !filter->rate.empty())
      stiffness.scatter(batch, rate, unit.size() / tau, filter->rate);
    if (gradients[batch] != nullptr)
      std::copy_n(gradient, n_gradient_rows, gradients[batch]);
  }

  /// After the sweep. Calls `finish(batch, kick, gradient)`, with a gradient only in the layer.
  template <class Finish>
  void release(const Finish &finish)
  {
    if (filter == nullptr)
      return;
    filter->apply(forces);
    if (!in_layer.empty())
      shift_gradients();
    for (const int batch : held)
    {
      stiffness.gather(batch, forces, 1 / force_unit(), rows.data());
      finish(batch, rows.data(), gradients[batch]);
    }
  }

private:
  double force_unit() const { return unit.size() / (tau * tau); }

  /// The layer must stretch the flux of what A acts on. That of u alone would make stiff modes grow.
  void shift_gradients()
  {
    const auto shift = [&](int batch)
    {
      stiffness.gather(batch, filter->shift(), 1 / unit.size(), rows.data());
      return rows.data();
    };
    stiffness.sweep(
        in_layer, shift, nullptr, [&](int batch, const Row *, const Row *gradient)
        { stiffness.arithmetic.add(n_gradient_rows, gradients[batch], 1, gradient, gradients[batch]); });
  }

  const BatchedStiffness<Real> &stiffness;
  Filter *filter;
  const Unit &unit;
  const double tau;
  std::vector<Treatment::Kind> kinds; ///< For each batch.
  const int n_gradient_rows;
  std::vector<int> held;
  std::vector<Duty> in_layer; ///< Empty if no held batch is there.
  Field forces;
  BatchField<Real> gradients;
  kernels::RowVector<Real> rows;
};
} // namespace splitwave::local
