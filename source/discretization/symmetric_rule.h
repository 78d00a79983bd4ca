#pragma once

#include <splitwave/discretization/quadrature.h>

namespace splitwave
{
/// Witherden and Vincent's rule for a triangle or a tetrahedron, which is exact up to `degree`. It has
/// positive weights, and a third to two thirds of the points of `simplex_rule`.
Rule symmetric_rule(int dim, int degree);
} // namespace splitwave
