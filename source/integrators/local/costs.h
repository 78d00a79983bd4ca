#pragma once

#include "integrators/local/clusters.h"
#include "integrators/local/treatment.h"

namespace splitwave::local
{
/// What local stepping costs, in units of one cell's share of a leapfrog step. The figures are fixed, and not
/// measured in the run, so that the result does not depend on the machine.
class Costs
{
public:
  explicit Costs(const Space &space);

  /// The cheapest filter that is stable at this step, and accurate.
  Treatment choose(const Cluster &cluster, double step) const;

  /// What a cell adds to each step, and to the set-up.
  double per_step(const Treatment &treatment, double n_cells_in_cluster) const;
  double set_up(const Treatment &treatment, double n_cells_in_cluster) const;

  /// The blocks off the diagonal in a row of a cluster's factor.
  double fill(double n_cells) const;

private:
  int dim;
  double product; ///< With A on a cell of a `Field`.
  double block;   ///< The product of a stored block with a vector.
  double n;
};
} // namespace splitwave::local
