#include <splitwave/base/hash.h>
#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>
#include <splitwave/solvers/sweeper.h>

#include "base/assertion.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace splitwave::methods
{
namespace
{
constexpr int most_sweeps = 20'000;
constexpr int most_passes = 30;

/// More than this many at once no longer fit the cache.
constexpr int most_sweeps_at_once = 24;

class Sor : public Inverse
{
public:
  Sor(LinearSystem system, double tolerance)
      : sweeper(system.matrix, system.dim + 1), tolerance(tolerance),
        floor(single_precision_floor(system.stiffness()))
  {
    choose_omega(system);
    if (tolerance < floor)
      matrix = std::move(system.matrix);
  }

  void solve(std::span<const double> b, std::span<double> x, double typical_norm) override
  {
    SPLITWAVE_ASSERT(b.size() == x.size() && b.data() != x.data());
    double correction = improve(0, b, x, typical_norm);
    const double allowed = tolerance * std::max(typical_norm, correction);
    for (int k = 1; matrix.n_rows() > 0 && floor * correction > allowed; ++k)
    {
      if (k == most_passes)
        throw not_converged(name(), tolerance);
      static std::vector<double> residual;
      residual.assign(b.begin(), b.end());
      matrix.multiply_add(-1, x.data(), residual.data());
      correction = improve(k, residual, x, allowed / tolerance);
    }
  }

  std::string name() const override { return "sor"; }

private:
  /// Young's formula, from the rate of Gauss-Seidel on a random right-hand side.
  void choose_omega(const LinearSystem &system)
  {
    std::vector<double> b(static_cast<std::size_t>(system.matrix.n_rows()) * system.matrix.block_size());
    for (std::size_t k = 0; k < b.size(); ++k)
      b[k] = noise(k) - 0.5;
    const auto rate_over = [&](double factor, int n_sweeps)
    {
      double before = sweeper.start(b.data(), 1, 2, factor).change, measured = 0;
      for (int sweep = 0; sweep < n_sweeps; ++sweep)
      {
        const kernels::SweepNorms norms = sweeper.resume(1, factor);
        if (!std::isfinite(norms.change))
          throw not_definite();
        if (norms.change <= 100 * floor * floor * norms.solution)
          break;
        measured = std::sqrt(norms.change / std::exchange(before, norms.change));
      }
      return std::min(measured, 0.9999);
    };
    const int n_sweeps = static_cast<int>(std::min(8 + 4 * system.stiffness(), 400.0));
    omega = 2 / (1 + std::sqrt(1 - rate_over(1, n_sweeps)));
    rate = std::max({rate_over(omega, n_sweeps), omega - 1, 0.01});
  }

  /// Solves in single precision, and sets x to the result in the first pass or adds it in a later one.
  /// Returns the result's norm.
  double improve(int pass, std::span<const double> b, std::span<double> x, double typical_norm)
  {
    const double b_norm = kernels::norm(b);
    if (b_norm == 0 || !std::isfinite(b_norm)) // The wave has not arrived, or the run has blown up.
    {
      if (pass == 0)
        std::copy(b.begin(), b.end(), x.begin());
      return 0;
    }

    // The number of sweeps that sufficed in the last step is the guess for this one.
    int &planned = planned_sweeps.at(pass);
    int taken = std::clamp(planned, 1, most_sweeps_at_once);
    kernels::SweepNorms norms = sweeper.start(b.data(), 1 / b_norm, taken, omega);
    const auto sweeps_missing = [&]
    {
      const double norm = std::sqrt(norms.solution), error = std::sqrt(norms.change) * rate / (1 - rate);
      const double wanted = margin * tolerance * std::max(typical_norm / b_norm, pass == 0 ? norm : 0);
      const double rounding = std::max(floor / 4, 2e-7 * rate / std::pow(1 - rate, 1.5)) * norm;
      return std::ceil(std::log(std::max(wanted, rounding) / error) / std::log(rate));
    };
    for (double missing = sweeps_missing(); !(missing <= 0); missing = sweeps_missing())
    {
      if (taken > most_sweeps || std::isnan(missing))
        throw not_converged(name(), tolerance);
      const int more = static_cast<int>(std::min<double>(missing, most_sweeps_at_once));
      norms = sweeper.resume(more, omega);
      taken += more;
    }
    planned = sweeps_missing() < 0 ? taken - 1 : taken;
    sweeper.take(b_norm, pass > 0, x.data());
    return b_norm * std::sqrt(norms.solution);
  }

  Sweeper sweeper;
  BlockMatrix matrix; ///< Kept only if the tolerance needs residuals in double precision.
  double tolerance;
  double floor;
  double omega = 1;
  double rate = 0; ///< By which a sweep shrinks the error.
  std::array<int, most_passes> planned_sweeps{};
};
} // namespace

double single_precision_floor(double stiffness)
{
  return std::min(1e-7 * (1 + stiffness * stiffness / 4), 0.1);
}

std::unique_ptr<Inverse> sor(LinearSystem system, double tolerance)
{
  return std::make_unique<Sor>(std::move(system), tolerance);
}
} // namespace splitwave::methods
