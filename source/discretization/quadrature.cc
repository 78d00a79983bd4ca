#include <splitwave/discretization/quadrature.h>

#include <algorithm>
#include <numbers>

namespace splitwave
{
namespace
{
/// Nodes and weights on [0, 1], by Newton's method.
std::vector<std::pair<double, double>> gauss_legendre(int n)
{
  const auto slope = [n](long double x)
  { return n * (x * std::legendrel(n, x) - std::legendrel(n - 1, x)) / (x * x - 1); };
  std::vector<std::pair<double, double>> rule;
  for (int k = 0; k < n; ++k)
  {
    long double x = std::cos(std::numbers::pi * (k + 0.75) / (n + 0.5));
    for (int iteration = 0; iteration < 8; ++iteration)
      x -= std::legendrel(n, x) / slope(x);
    rule.emplace_back((1 + x) / 2, 1 / ((1 - x * x) * slope(x) * slope(x)));
  }
  return rule;
}
} // namespace

Rule simplex_rule(int dim, int degree)
{
  if (dim == 0)
    return {{{1, 0, 0, 0}}, {1}};

  // A simplex is the cone from its last corner over a simplex of one dimension less.
  const Rule base = simplex_rule(dim - 1, degree);
  Rule rule;
  for (const auto &[height, weight] : gauss_legendre((degree + dim + 1) / 2))
    for (int q = 0; q < base.size(); ++q)
    {
      Barycentric &point = rule.points.emplace_back(base.points[q]);
      for (double &lambda : point)
        lambda *= 1 - height;
      point[dim] = height;
      rule.weights.push_back(base.weights[q] * weight * dim * std::pow(1 - height, dim - 1));
    }
  return rule;
}

Rule on_face(Rule rule, int face)
{
  for (Barycentric &point : rule.points)
    std::rotate(point.begin() + face, point.end() - 1, point.end());
  return rule;
}
} // namespace splitwave
