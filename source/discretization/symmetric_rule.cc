#include "discretization/symmetric_rule.h"

#include <splitwave/base/point.h>

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <map>
#include <stdexcept>

namespace splitwave
{
namespace
{
template <int dim>
Rule witherden_vincent(int half_degree)
{
  const dealii::QWitherdenVincentSimplex<dim> quadrature(half_degree, false);

  // States hold values at these points, so their order must not be deal.II's to change.
  std::map<std::array<long, 3>, unsigned int> in_order;
  for (unsigned int q = 0; q < quadrature.size(); ++q)
  {
    const Position x = 1e9 * to_position(quadrature.point(q));
    in_order[{std::lround(x[0]), std::lround(x[1]), std::lround(x[2])}] = q;
  }
  Rule rule;
  for (const auto &[key, q] : in_order)
  {
    const Position x = to_position(quadrature.point(q));
    rule.points.push_back({1 - x[0] - x[1] - x[2], x[0], x[1], x[2]});
    rule.weights.push_back(quadrature.weight(q) * std::tgamma(dim + 1));
  }
  return rule;
}
} // namespace

Rule symmetric_rule(int dim, int degree)
{
  const int half_degree = std::max(1, (degree + 1) / 2);
  if (half_degree > (dim == 2 ? 7 : 5))
    throw std::logic_error("deal.II has no right symmetric rule of this degree.");
  return dim == 2 ? witherden_vincent<2>(half_degree) : witherden_vincent<3>(half_degree);
}
} // namespace splitwave
