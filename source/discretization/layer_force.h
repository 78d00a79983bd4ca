#pragma once

#include "discretization/layer_filters.h"

#include <splitwave/discretization/matched_layer.h>

namespace splitwave
{
/// The part of MatchedLayer that depends on the precision.
class MatchedLayer::Stepper
{
public:
  virtual ~Stepper() = default;
  virtual void start(const Field &rate) = 0;
  virtual void advance(const Field &position, const Field &rate, double implicit_weight) = 0;
  virtual std::vector<double> record(int cell) const = 0;

  std::shared_ptr<SparseField> force;
};

/// The layer's filters as a force, for integrators that hold `Field`s. It takes two sweeps near the layer,
/// where leapfrog takes none: one for the gradient, and one for the flux's divergence.
template <class Real>
class LayerForce final : public MatchedLayer::Stepper
{
public:
  LayerForce(const BatchedStiffness<Real> &stiffness, const LayerDesign &design, double step,
             const std::map<int, std::vector<double>> &records);

  void start(const Field &rate) override;
  void advance(const Field &position, const Field &rate, double implicit_weight) override;
  std::vector<double> record(int cell) const override { return filters.record(cell); }

  LayerFilters<Real> filters;

private:
  void admit(const Field &field, double factor);
  void collect_force();

  const BatchedStiffness<Real> &stiffness;
  const Space &space;
  const double step;
  std::vector<Duty> in_layer, near_layer;
  std::vector<int> place_in_force; ///< For each cell. Negative away from the layer.
  std::shared_ptr<BatchField<Real>> rates;
  kernels::RowVector<Real> mean, new_rate, inertia;
};

/// Those of a layer that is prepared, for a step that does the layer's work itself.
template <class Real>
LayerFilters<Real> &filters_of(MatchedLayer &layer)
{
  return dynamic_cast<LayerForce<Real> &>(layer.stepper()).filters;
}
} // namespace splitwave
