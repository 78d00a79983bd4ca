#pragma once

#include "discretization/loss_filters.h"

namespace splitwave
{
/// The filters of Losses as a force, for integrators that hold `Field`s. They run on the halo too.
template <class Real>
class LossForce final : public Losses::Stepper
{
public:
  LossForce(const BatchedStiffness<Real> &stiffness, const Losses &losses, double step, bool lags,
            const std::vector<Losses::Record> &records, const Field &v)
      : filters(stiffness, losses, step, lags, records, v), stiffness(stiffness), space(stiffness.space),
        step(step), values(std::make_shared<SparseField>(space.n)), places(space.mesh.cells.size()),
        scattered(space.n_values()), new_rate(space.n), kick(space.n)
  {
    for (int cell = 0, count = 0; cell < space.mesh.n_cells(); ++cell)
      if (filters.covers(stiffness.batches.place(cell).batch))
      {
        values->at(cell);
        places[cell] = count++;
      }
    force.add(1, values);
    for_each_batch([&](int batch) { collect_force(batch); });
  }

  void start(const Field &rate) override
  {
    is_followed = true;
    rates = {stiffness.batches, [&](int batch) { return filters.covers(batch) ? space.n : 0; }};
    admit(rate);
    for_each_batch([&](int batch) { stiffness.gather(batch, rate, step / filters.unit(), rates[batch]); });
  }

  void advance(const Field &rate) override
  {
    admit(rate);
    for_each_batch(
        [&](int batch)
        {
          stiffness.gather(batch, rate, step / filters.unit(), new_rate.data());
          stiffness.arithmetic.add(space.n, new_rate.data(), -1, rates[batch], kick.data());
          filters.advance(batch, rates[batch], kick.data());
          std::copy(new_rate.begin(), new_rate.end(), rates[batch]);
          collect_force(batch);
        });
  }

  void visit_records(const Field &v, const Losses::RecordVisitor &visit) override
  {
    filters.visit_records(v, visit);
  }

  /// For a step that does the filters' work itself. The force is gone then.
  LossFilters<Real> &hand_over()
  {
    is_followed = true;
    force = Force();
    values.reset();
    scattered = Field();
    return filters;
  }

  LossFilters<Real> filters;

private:
  template <class Use>
  void for_each_batch(const Use &use)
  {
    for (int batch = 0; batch < stiffness.batches.size(); ++batch)
      if (filters.covers(batch))
        use(batch);
  }

  void admit(const Field &rate)
  {
    unit.admit(step * stiffness.magnitude(rate), [&](double factor) { rates.multiply(factor); });
    if (unit.peak() > 0)
      filters.measure_in(unit.size());
  }

  void collect_force(int batch)
  {
    std::fill(kick.begin(), kick.end(), kernels::Row<Real>{});
    filters.add_kick(batch, kick.data());
    stiffness.scatter(batch, kick.data(), filters.unit() / (step * step), scattered);
    for (const int cell : stiffness.batches.cells(batch))
      std::copy_n(&scattered[space.offset(cell)], space.n, values->data() + space.offset(places[cell]));
  }

  const BatchedStiffness<Real> &stiffness;
  const Space &space;
  const double step;
  Unit unit;
  std::shared_ptr<SparseField> values;
  std::vector<int> places; ///< Of the covered cells, in `values`.
  Field scattered;
  BatchField<Real> rates;
  kernels::RowVector<Real> new_rate, kick;
};

/// Those of prepared losses, which may be null, for a step that does their work itself.
template <class Real>
LossFilters<Real> *take_filters(const Losses *losses)
{
  return losses == nullptr ? nullptr : &dynamic_cast<LossForce<Real> &>(losses->stepper()).hand_over();
}
} // namespace splitwave
