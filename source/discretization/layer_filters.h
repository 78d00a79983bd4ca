#pragma once

#include "discretization/batched_stiffness.h"
#include "discretization/layer_design.h"
#include "kernels/stretch.h"

#include <map>

namespace splitwave
{
template <class Real>
class LossFilters;

/// The absorbing layer's memories, and its work on one batch. That fits into the sweep of the product with A:
/// the stretched flux is the sweep's `extra_flux`, and follows its lifted gradient.
///
/// Rates are in units of u per step, and forces in units of u per step squared.
template <class Real>
class LayerFilters
{
public:
  using Row = kernels::Row<Real>;

  /// `records` are as `record` gives them. Cells without one are at rest.
  LayerFilters(const BatchedStiffness<Real> &stiffness, const LayerDesign &design, double step,
               const std::map<int, std::vector<double>> &records);

  bool covers(int batch) const { return axes[batch] != 0; }

  /// From now on the memories go with these rates, which the integrator keeps current.
  void follow_rates(std::shared_ptr<const BatchField<Real>> followed);

  /// The stretch acts on all of the momentum, and so on that which a lossy medium drags along. Without it the
  /// layer would be active there. Comes before `follow_rates`.
  void stretch_too(const LossFilters<Real> &filters) { losses = &filters; }

  /// Once those filters have followed a step.
  void note_dragged(int batch);

  /// Subtracts the extra inertia from a force. With `advances`, it also subtracts the friction, and takes
  /// that part to the next step.
  void subtract_inertia(int batch, bool advances, Row *force);

  void subtract_friction(int batch, Row *force);

  /// Takes the flux to the next step.
  void advance_flux(int batch, const Row *gradient);

  /// For a change of `unit`.
  void multiply(double factor);

  /// What a cell remembers, in physical units. It is empty outside the layer.
  std::vector<double> record(int cell) const;

  Unit unit;
  BatchField<Real> flux;

private:
  using Filter = typename kernels::StretchKernels<Real>::Filter;

  /// A filter that is not 1 in some kind of cell. Its members are first rows, or negative for none.
  struct Wiring
  {
    int up;
    int down;
    int memory;
    int in_record;
  };

  /// The filters for one set of damped axes.
  struct Circuit
  {
    std::vector<Wiring> inertia;
    std::array<std::vector<Wiring>, 3> flux;
    int n_damping_rows = 0;
    int n_memory_rows = 0;
  };

  Circuit wire(int damped) const;
  void describe(int cell);
  std::span<const Filter> connect(int batch, const std::vector<Wiring> &wirings, bool is_damped);

  /// sqrt(M) x, which is x itself or lies in `weighted`.
  const Row *weigh(int batch, const Row *x);

  void filter_flux(int batch, bool advances);

  /// Calls `use(row, in_record, physical)` for each of a cell's memories, with what a 1 in that row stands
  /// for.
  template <class Use>
  void for_each_memory(int cell, const Use &use) const;

  /// Calls `use(wiring, q, part)` with the part of each inertia memory that the rate carries.
  template <class Use>
  void for_each_carried(int cell, const Use &use) const;

  const BatchedStiffness<Real> &stiffness;
  const Space &space;
  const LayerDesign &design;
  const kernels::StretchKernels<Real> &stretch = kernels::StretchKernels<Real>::chosen();
  const double step;
  const Real leak;
  const int n_gradient;
  std::vector<double> inertia_basis;
  kernels::SparseMatrix<Real> to_points, from_points, gradient_to_points, gradient_from_points;
  std::array<Circuit, 8> circuits;
  std::vector<int> axes;      ///< For each batch.
  BatchField<Real> jacobians; ///< sqrt(kappa |K|) grad(lambda), in K's unit
  BatchField<Real> damping, memories, frictions;
  BatchField<Real> roots; ///< sqrt(M) - 1. On both sides of the inertia's filters, it keeps them passive.
  std::shared_ptr<const BatchField<Real>> rates;
  const LossFilters<Real> *losses = nullptr;
  BatchField<Real> dragged;
  std::array<Filter, 3> connected{};
  kernels::RowVector<Real> zeros, at_points, coefficients, weighted;
};
} // namespace splitwave
