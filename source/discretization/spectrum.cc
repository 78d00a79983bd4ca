#include <splitwave/discretization/spectrum.h>

#include <splitwave/base/hash.h>
#include <splitwave/base/parallel.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
namespace
{
struct Tridiagonal
{
  std::vector<double> diagonal;
  std::vector<double> below{0}; ///< Entry k joins rows k - 1 and k.

  /// By bisection: a shift is above all eigenvalues just if all pivots of shift - T are positive.
  double largest_eigenvalue() const
  {
    double low = 0, high = 0;
    for (std::size_t k = 0; k < diagonal.size(); ++k)
      high = std::max(high, diagonal[k] + below[k] + below[k + 1]);
    for (int iteration = 0; iteration < 50; ++iteration)
    {
      const double shift = (low + high) / 2;
      double pivot = 1;
      for (std::size_t k = 0; k < diagonal.size() && pivot > 0; ++k)
        pivot = shift - diagonal[k] - below[k] * below[k] / pivot;
      (pivot > 0 ? high : low) = shift;
    }
    return high;
  }
};

/// Random values that depend on the cells' ids alone, and are large where the cells are stiff.
Field start_vector(const Space &space)
{
  double shortest = HUGE_VAL;
  std::vector<double> limits;
  for (const Cell &cell : space.mesh.cells)
    shortest = std::min(shortest, limits.emplace_back(space.scheme.step_limit(cell, space.dim)));
  shortest = parallel::min(shortest);
  Field field(space.n_values());
  for (std::size_t k = 0; k < field.size(); ++k)
    field[k] = (noise(space.mesh.cells[k / space.n].id * space.n + k % space.n) - 0.5) *
               std::pow(shortest / limits[k / space.n], 2);
  return field;
}

Position strongest_place(const Space &space, const Field &mode)
{
  struct Peak
  {
    double size;
    Position place;
  } peak{-1, {}};
  for (std::size_t k = 0; k < space.n_owned_values(); ++k)
    if (std::abs(mode[k]) > peak.size)
      peak = {std::abs(mode[k]), centre(space.mesh.cells[k / space.n], space.dim)};
  return parallel::best(peak, [](const Peak &a, const Peak &b) { return a.size > b.size; }).place;
}
} // namespace

LeapfrogLimit leapfrog_limit(const Space &space, const Stiffness &stiffness, Exchange &exchange)
{
  const std::size_t size = space.n_owned_values();
  const auto normalise = [&](Field &field)
  {
    const double length = std::sqrt(parallel::sum(kernels::dot(size, field.data(), field.data())));
    for (double &value : field)
      value *= length > 0 ? 1 / length : 0;
    return length;
  };
  Field negated(size), spread;
  // With M = L L^T: next = L^-1 A L^-T current - factor next
  const auto multiply = [&](const Field &current, double factor, Field &next)
  {
    spread = current;
    space.mass.solve_upper(0, space.mesh.n_owned, spread.data());
    exchange.update({&spread});
    stiffness.negated_product(spread, space.mesh.n_owned, negated);
    space.mass.solve_lower(0, space.mesh.n_owned, negated.data());
    for (std::size_t k = 0; k < size; ++k)
      next[k] = -negated[k] - factor * next[k];
  };

  // A few steps of the power method show where the fastest mode lives, and Lanczos's then finds its
  // eigenvalue.
  Field current = start_vector(space), other(space.n_values());
  for (int iteration = 0; iteration < 20; ++iteration, current.swap(other))
  {
    multiply(current, 0, other);
    normalise(other);
  }
  const Position place = strongest_place(space, current);

  Tridiagonal lanczos;
  for (int iteration = 0; iteration < 60; ++iteration, current.swap(other))
  {
    multiply(current, lanczos.below.back(), other);
    lanczos.diagonal.push_back(parallel::sum(kernels::dot(size, current.data(), other.data())));
    kernels::add_scaled(size, -lanczos.diagonal.back(), current.data(), other.data());
    lanczos.below.push_back(normalise(other));
    if (lanczos.below.back() <= 1e-8 * lanczos.diagonal.front())
      break;
  }
  return {2 / std::sqrt(lanczos.largest_eigenvalue()), place};
}
} // namespace splitwave
