#include <splitwave/discretization/matched_layer.h>

#include "discretization/layer_force.h"

namespace splitwave
{
MatchedLayer::MatchedLayer(const Space &space, const AbsorbingLayer &profile)
    : MatchedLayer(space, profile, Stiffness(space))
{
}

MatchedLayer::MatchedLayer(const Space &space, const AbsorbingLayer &profile, Stiffness stiffness)
    : stiffness(std::move(stiffness)), design(std::make_shared<LayerDesign>(space, profile))
{
}

double MatchedLayer::compression(double trial_step) const
{
  return 1 - design->strongest_per_step(trial_step) / 2;
}

void MatchedLayer::prepare(double new_step)
{
  stiffness.batched().visit(
      [&]<class Real>(const BatchedStiffness<Real> &batched)
      { steps = std::make_shared<LayerForce<Real>>(batched, *design, new_step, restored); });
  restored.clear();
  current_force = Force().add(1, steps->force);
}

void MatchedLayer::set_time(double t)
{
  design->time = t;
}

void MatchedLayer::start(const Field &rate)
{
  steps->start(rate);
}

void MatchedLayer::advance(const Field &position, const Field &rate, double implicit_weight)
{
  steps->advance(position, rate, implicit_weight);
}

std::vector<double> MatchedLayer::memory(int cell) const
{
  if (steps)
    return steps->record(cell);
  return restored.contains(cell) ? restored.at(cell) : std::vector<double>();
}

bool MatchedLayer::has_original_design() const
{
  return design->is_original_one();
}

void MatchedLayer::restore(int cell, std::span<const double> remembered)
{
  design->match(remembered.size());
  restored[cell].assign(remembered.begin(), remembered.end());
}
} // namespace splitwave
