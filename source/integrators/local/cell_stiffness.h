#pragma once

#include <splitwave/decomposition/exchange.h>
#include <splitwave/discretization/space.h>

/// A cell's *stiffness* is the largest eigenvalue of its diagonal block of A. Unlike the cell's own limit, it
/// feels the penalty of a thin neighbour. Both functions are collective, and cover the halo.
namespace splitwave::local
{
/// From the penalties alone, to within about a third.
std::vector<double> rough_stiffness(const Space &space, Exchange &exchange);

/// The same, but to within a few percent wherever it may pass `floor`.
std::vector<double> close_stiffness(const Space &space, Exchange &exchange, double floor);
} // namespace splitwave::local
