#pragma once

#include <splitwave/mesh/geometry.h>

namespace splitwave
{
/// A rule for the mean over a simplex: its weights add up to 1.
struct Rule
{
  std::vector<Barycentric> points;
  std::vector<double> weights;

  int size() const { return static_cast<int>(weights.size()); }
};

/// A collapsed Gauss rule that is exact up to `degree`, for a segment, a triangle or a tetrahedron.
/// deal.II's own simplex rules are silently wrong at high degree.
Rule simplex_rule(int dim, int degree);

/// A rule of one dimension less, laid on the face of a cell.
Rule on_face(Rule rule, int face);
} // namespace splitwave
