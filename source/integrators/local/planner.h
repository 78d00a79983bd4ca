#pragma once

#include "integrators/local/costs.h"

#include <splitwave/discretization/spectrum.h>

namespace splitwave::local
{
/// What the run asks of the step.
struct Goal
{
  double end = 0;
  double accurate_step = 0;   ///< The longest that the waves allow.
  std::optional<double> step; ///< The case's own.
  double stored_step = 0;     ///< Of the run that this one resumes.
};

/// The treatment of a rank's own cells.
struct Plan
{
  std::vector<Treatment> cells;
  std::vector<double> work; ///< What each adds to a step. An implicit cluster's is all on its leader.
  std::vector<std::int64_t> leaders;  ///< Of the implicit cells' clusters, and -1 for the other cells.
  std::optional<LeapfrogLimit> limit; ///< Of the cells that are not treated, unless that is all of them.
};

/// Chooses the cells to treat, and their filters. All is collective, and nothing depends on the ranks.
class Planner
{
public:
  Planner(const Space &space, const Physics &physics, Exchange &exchange, const Goal &goal);

  /// `compression(step)` is the absorbing layer's.
  Plan plan(const std::function<double(double)> &compression);

  struct Option
  {
    double threshold; ///< The cells that are stiffer are treated.
    double step;      ///< An estimate.
    double cost;      ///< Of the whole run, as in `Costs`.
  };

  /// The cheapest. Until `plan` is called, it rests on rough figures that cost next to nothing.
  Option cheapest() const;

private:
  double stiffest_up_to(double threshold) const;
  double estimated_step(double threshold) const;
  LeapfrogLimit limit_up_to(double threshold) const;

  /// Calls `use(cell, treatment, cluster)` for the rank's cells that feel a filter.
  template <class Use>
  void treat(double threshold, double step, const Use &use) const;

  double cost(double threshold, double step) const;
  Plan plan_for(double threshold, double step, const LeapfrogLimit &limit) const;
  Plan plan_for(double step, const std::function<double(double)> &compression);

  const Space &space;
  const Physics &physics;
  Exchange &exchange;
  const Goal goal;
  const Costs costs;
  std::vector<double> stiffness;
};
} // namespace splitwave::local
