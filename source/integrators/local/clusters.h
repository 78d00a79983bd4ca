#pragma once

#include <splitwave/decomposition/exchange.h>
#include <splitwave/discretization/space.h>
#include <splitwave/physics/physics.h>

namespace splitwave::local
{
/// Stiff cells that hang together by their faces, on whichever ranks.
struct Cluster
{
  std::int64_t leader; ///< The lowest of its cells' ids.
  double n_cells = 0;
  double stiffness = 0;   ///< Of its stiffest cell.
  bool is_damped = false; ///< By a wall.
};

struct Clusters
{
  std::vector<int> of_cell; ///< A place in `list`, or -1. It covers the halo.
  std::vector<Cluster> list;
};

/// Collective. Those of the cells whose stiffness is above the threshold.
Clusters find_clusters(const Space &space, const Physics &physics, Exchange &exchange,
                       const std::vector<double> &stiffness, double threshold);
} // namespace splitwave::local
