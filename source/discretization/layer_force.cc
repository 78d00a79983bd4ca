#include "discretization/layer_force.h"

namespace splitwave
{
template <class Real>
LayerForce<Real>::LayerForce(const BatchedStiffness<Real> &stiffness, const LayerDesign &design, double step,
                             const std::map<int, std::vector<double>> &records)
    : filters(stiffness, design, step, records), stiffness(stiffness), space(stiffness.space), step(step),
      in_layer(stiffness.batches.size()), near_layer(in_layer), place_in_force(space.mesh.cells.size(), -1),
      mean(space.n), new_rate(space.n), inertia(space.n)
{
  const Batches &batches = stiffness.batches;
  const auto is_damped = [&](int cell) { return cell >= 0 && filters.covers(batches.place(cell).batch); };
  force = std::make_shared<SparseField>(space.n);
  for (int cell = 0, count = 0; cell < space.mesh.n_cells(); ++cell)
  {
    bool is_near = is_damped(cell);
    for (int face = 0; face <= space.dim; ++face)
      is_near = is_near || is_damped(space.topology.across(cell, face).cell);
    if (!is_near)
      continue;
    force->at(cell);
    place_in_force[cell] = count++;
    put_on_duty(batches, batches.place(cell).batch, near_layer);
    if (is_damped(cell))
      put_on_duty(batches, batches.place(cell).batch, in_layer);
  }
  if (!records.empty())
    collect_force();
}

template <class Real>
void LayerForce<Real>::admit(const Field &field, double factor)
{
  filters.unit.admit(factor * stiffness.magnitude(field),
                     [&](double conversion)
                     {
                       filters.multiply(conversion);
                       if (rates)
                         rates->multiply(conversion);
                     });
}

template <class Real>
void LayerForce<Real>::start(const Field &rate)
{
  admit(rate, step);
  rates = std::make_shared<BatchField<Real>>(stiffness.batches, [&](int batch)
                                             { return in_layer[batch] == Duty::none ? 0 : space.n; });
  for (int batch = 0; batch < stiffness.batches.size(); ++batch)
    if (in_layer[batch] != Duty::none)
      stiffness.gather(batch, rate, step / filters.unit.size(), (*rates)[batch]);
  filters.follow_rates(rates);
  collect_force();
}

template <class Real>
void LayerForce<Real>::advance(const Field &position, const Field &rate, double implicit_weight)
{
  admit(position, 1);
  admit(rate, step);
  const auto weight = static_cast<Real>(implicit_weight / (step * step));
  const auto acted_on = [&](int batch) // What A acted on in this step.
  {
    if (filters.covers(batch))
      filters.subtract_inertia(batch, true, inertia.data());
    stiffness.gather(batch, position, 1 / filters.unit.size(), mean.data());
    stiffness.gather(batch, rate, step / filters.unit.size(), new_rate.data());
    stiffness.arithmetic.add(space.n, mean.data(), weight - 1, new_rate.data(), mean.data());
    stiffness.arithmetic.add(space.n, mean.data(), -weight, (*rates)[batch], mean.data());
    std::copy(new_rate.begin(), new_rate.end(), (*rates)[batch]);
    filters.note_dragged(batch);
    return mean.data();
  };
  stiffness.sweep(in_layer, acted_on, nullptr,
                  [&](int batch, auto *, const auto *gradient) { filters.advance_flux(batch, gradient); });
  collect_force();
}

template <class Real>
void LayerForce<Real>::collect_force()
{
  std::fill(mean.begin(), mean.end(), kernels::Row<Real>{});
  const auto collect = [&](int batch, const auto *divergence, auto *)
  {
    std::fill(inertia.begin(), inertia.end(), kernels::Row<Real>{});
    if (filters.covers(batch))
    {
      filters.subtract_inertia(batch, false, inertia.data());
      filters.subtract_friction(batch, inertia.data());
    }
    const std::span<const int> cells = stiffness.batches.cells(batch);
    for (int lane = 0; lane < std::ssize(cells); ++lane)
      if (const int place = place_in_force[cells[lane]]; place >= 0)
      {
        const double scale = space.scale(cells[lane]),
                     of_inertia = filters.unit.size() / (step * step * scale),
                     of_divergence = filters.unit.size() * stiffness.conductance() * scale;
        double *values = force->data() + space.offset(place);
        for (int i = 0; i < space.n; ++i)
          values[i] = of_inertia * inertia[i][lane] - of_divergence * divergence[i][lane];
      }
  };
  stiffness.sweep(near_layer, [&](int) { return mean.data(); }, &filters.flux, collect);
}

template class LayerForce<float>;
template class LayerForce<double>;
} // namespace splitwave
