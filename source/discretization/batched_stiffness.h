#pragma once

#include "discretization/batch_field.h"
#include "kernels/swip.h"

#include <splitwave/discretization/stiffness.h>

#include <variant>

namespace splitwave
{
/// The SWIP matrix K in the reference basis, on rows. A is `scale` K `scale`, times `conductance()`.
template <class Real>
class BatchedStiffness
{
public:
  using Row = kernels::Row<Real>;

  BatchedStiffness(const Space &space, std::span<const int> kinds);

  /// K's unit.
  double conductance() const { return typical_conductance; }

  /// Calls `take(batch, product, gradient)` for the batches on duty, in no useful order, with K u and the
  /// lifted gradient in the reference cell. It may change those, and the batch's u. `u(batch)` is called once
  /// for each batch that is needed. An `extra_flux`, which may be null, is tested with the lifted gradient
  /// and added. `foresee(batch, duty)` is called a little earlier, and may fetch what those two will need.
  template <class Values, class Take, class Foresee = void (*)(int, Duty)>
  void sweep(
      std::span<const Duty> duties, const Values &u, const BatchField<Real> *extra_flux, const Take &take,
      const Foresee &foresee = [](int, Duty) {}) const
  {
    const std::vector<Schedule::Task> &tasks = schedule.tasks;
    for (std::size_t k = 0; k < tasks.size(); ++k)
    {
      if (const auto [batch, duty] = tasks[std::min(k + foresight, tasks.size() - 1)]; duties[batch] >= duty)
      {
        fetch(batch, duty, extra_flux);
        foresee(batch, duty);
      }
      const auto [batch, duty] = tasks[k];
      if (duties[batch] < duty)
        continue;
      const kernels::SwipBatch<Real> cells{geometry[batch], extra_flux ? (*extra_flux)[batch] : nullptr,
                                           &gradients[gradient_start(batch)], &faces[face_start(batch)]};
      if (duty == Duty::evaluate)
      {
        swip.evaluate(reference, cells, u(batch), scratch.data());
        continue;
      }
      swip.integrate(reference, cells, faces.data(), &partners[partner_start(batch)], scratch.data(),
                     product.data());
      take(batch, product.data(), cells.gradient);
    }
  }

  /// For a sweep that integrates this many batches.
  std::vector<Duty> duties_up_to(int n_batches) const;

  /// A rough size for a field's values, to choose a `Unit` by. Double precision needs none, and gets 1.
  double magnitude(const Field &field) const;

  /// Sets the rows to `factor` times a batch's part of a field.
  void gather(int batch, const Field &field, double factor, Row *to) const;

  /// The reverse.
  void scatter(int batch, const Row *from, double factor, Field &field) const;

  /// Sets a batch's part of a field to `factor` times what the rows add to a right-hand side.
  void scatter_tested(int batch, const Row *from, double factor, Field &field) const;

  /// As in Stiffness.
  void negated_product(const Field &x, int n_cells, Field &y) const;
  double local_energy_product(const Field &x) const;

  const Space &space;
  const Batches batches;
  const kernels::RowKernels<Real> &arithmetic = kernels::RowKernels<Real>::chosen();

private:
  /// Room 0 stays zero, for faces without a neighbour.
  std::size_t face_start(int batch) const
  {
    return (schedule.face_rooms[batch] + std::size_t{1}) * reference.n_face_rows();
  }

  std::size_t gradient_start(int batch) const
  {
    return static_cast<std::size_t>(schedule.gradient_rooms[batch]) * reference.n_gradient_rows();
  }

  std::size_t partner_start(int batch) const { return std::size_t{Row::width} * (space.dim + 1) * batch; }

  static constexpr std::size_t foresight = 2; ///< In tasks.

  void fetch(int batch, Duty duty, const BatchField<Real> *extra_flux) const
  {
    if (duty == Duty::integrate)
      return kernels::fetch(&partners[partner_start(batch)], partners.data() + partner_start(batch + 1));
    geometry.fetch(batch);
    if (extra_flux != nullptr)
      extra_flux->fetch(batch);
  }

  void describe(int cell);

  template <class Factor>
  void scatter_with(int batch, const Row *from, const Factor &factor, Field &field) const;

  /// Calls `take(batch, product, unit)`.
  template <class Take>
  void sweep_field(const Field &x, std::span<const Duty> duties, const Take &take) const;

  const kernels::SwipReference<Real> reference;
  const kernels::SwipKernels<Real> swip = kernels::SwipKernels<Real>::chosen(reference.layout);
  const Schedule schedule;
  const std::vector<Duty> own_duties, all_duties;
  double typical_conductance = 1;
  double typical_scale = 1;
  BatchField<Real> geometry;
  std::vector<std::uint32_t> partners;
  mutable kernels::RowVector<Real> gradients, faces, scratch, values, product;
  mutable std::vector<double> spare_cell; ///< Stands in for the cells that a batch lacks.
};

struct Stiffness::Batched
{
  template <class Type>
  Batched(Type type, const Space &space, std::span<const int> kinds) : any(type, space, kinds)
  {
  }

  /// Calls `use` with the BatchedStiffness of the run's precision.
  template <class Use>
  auto visit(const Use &use) const
  {
    return std::visit(use, any);
  }

  std::variant<BatchedStiffness<float>, BatchedStiffness<double>> any;
};
} // namespace splitwave
