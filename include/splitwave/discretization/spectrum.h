#pragma once

#include <splitwave/decomposition/exchange.h>
#include <splitwave/discretization/stiffness.h>

namespace splitwave
{
struct LeapfrogLimit
{
  /// 2 / sqrt(lambda_max). It is never below the true limit, and above it by a few parts in 1000 at most.
  double step;

  /// The centre of the cell in which the fastest mode is strongest.
  Position place;
};

/// Collective. Takes about 100 products with A.
LeapfrogLimit leapfrog_limit(const Space &space, const Stiffness &stiffness, Exchange &exchange);
} // namespace splitwave
