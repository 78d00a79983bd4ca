#pragma once

#include <algorithm>
#include <cmath>

namespace splitwave::local
{
/// The constants of the Chebyshev filter of a degree k, as doc/method.md names them.
struct Chebyshev
{
  /// With less, the step could not come as close to the limit of the other cells.
  static constexpr double eta = 1.5;

  explicit Chebyshev(int degree)
      : degree(degree), nu(1 + eta * eta / (2.0 * degree * degree)), angle(std::acosh(nu)),
        alpha(2 * slope(degree) / value(degree))
  {
  }

  /// The cheapest that is stable up to this value of tau^2 lambda. High degrees are spaced out, as each one
  /// that occurs has batches of its own.
  static Chebyshev reaching(double needed)
  {
    Chebyshev filter(2);
    while (filter.reach() < needed && filter.degree < highest_degree)
      filter = Chebyshev(filter.degree + std::max(1, filter.degree / 4));
    return filter;
  }

  /// T_j(nu) and its derivative.
  double value(int j) const { return std::cosh(j * angle); }
  double slope(int j) const { return j * std::sinh(j * angle) / std::sinh(angle); }

  double reach() const { return alpha * (nu + 1); }

  static constexpr int highest_degree = 1000;

  int degree;
  double nu;
  double angle;
  double alpha;
};
} // namespace splitwave::local
