#include <splitwave/base/hash.h>
#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>

#include "base/assertion.h"
#include "solvers/swept_system.h"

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
      : swept(swept_system(system.matrix)), tolerance(tolerance),
        aim(system.is_single_precision ? tolerance : margin * tolerance),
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
      std::vector<double> residual(b.begin(), b.end()), term(b.size());
      matrix.multiply_add(-1, x.data(), residual.data());
      correction = improve(k, residual, term, allowed / tolerance);
      kernels::add_scaled(x.size(), 1, term.data(), x.data());
    }
  }

  void forget() override
  {
    planned_sweeps = {};
    last_samples.clear();
  }

  std::string name() const override { return "sor"; }

private:
  /// Young's formula, from the rate of Gauss-Seidel on a random right-hand side.
  void choose_omega(const LinearSystem &system)
  {
    std::vector<double> b(static_cast<std::size_t>(system.matrix.n_rows()) * system.matrix.block_size());
    for (std::size_t k = 0; k < b.size(); ++k)
      b[k] = noise(k) - 0.5;
    std::vector<float> known(swept.z.size());
    const auto rate_over = [&](float factor, int n_sweeps)
    {
      double before =
                 sweep(swept, {.count = 2, .omega = factor, .known = known.data(), .b = b.data()}).change,
             measured = 0;
      for (int k = 0; k < n_sweeps; ++k)
      {
        const kernels::SweepNorms norms = sweep(swept, {.count = 1, .omega = factor, .known = known.data()});
        if (!std::isfinite(norms.change))
          throw not_definite();
        if (norms.change <= 100 * floor * floor * norms.solution)
          break;
        measured = std::sqrt(norms.change / std::exchange(before, norms.change));
      }
      return std::min(measured, 0.9999);
    };
    const int n_sweeps = static_cast<int>(std::min(8 + 4 * system.stiffness(), 400.0));
    omega = static_cast<float>(2 / (1 + std::sqrt(1 - rate_over(1, n_sweeps))));
    rate = std::max({rate_over(omega, n_sweeps), omega - 1.0, 0.01});
  }

  /// Whether b points nearly the way of the last one, as it does for a resolved wave. The last solution then
  /// saves sweeps. Samples are enough to tell, as a wrong answer only costs time.
  bool resembles_last(std::span<const double> b)
  {
    constexpr std::size_t spacing = 61; // A prime, so that it meets all of a cell's polynomials.
    std::vector<double> samples((b.size() + spacing - 1) / spacing);
    for (std::size_t k = 0; k < samples.size(); ++k)
      samples[k] = b[k * spacing];
    samples.swap(last_samples);
    return kernels::dot(samples.size(), samples.data(), last_samples.data()) >
           0.9 * kernels::norm(samples) * kernels::norm(last_samples);
  }

  /// Solves in single precision, and returns the result's norm.
  double improve(int pass, std::span<const double> b, std::span<double> x, double typical_norm)
  {
    const double b_norm = kernels::norm(b);
    if (b_norm == 0 || !std::isfinite(b_norm)) // The wave has not arrived, or the run has blown up.
    {
      std::copy(b.begin(), b.end(), x.begin());
      return 0;
    }

    // The number of sweeps that sufficed in the last step is the guess for this one.
    int &planned = planned_sweeps.at(pass);
    int taken = std::clamp(planned, 1, most_sweeps_at_once);
    const auto known = std::make_unique_for_overwrite<float[]>(swept.z.size());
    kernels::Sweeps sweeps{.count = taken,
                           .omega = omega,
                           .known = known.get(),
                           .b = b.data(),
                           .scale = 1 / b_norm,
                           .keeps_guess = resembles_last(b),
                           .x = x.data(),
                           .factor = b_norm};
    kernels::SweepNorms norms = sweep(swept, sweeps);
    sweeps.b = nullptr;
    const auto sweeps_missing = [&]
    {
      const double norm = std::sqrt(norms.solution), error = std::sqrt(norms.change) * rate / (1 - rate);
      const double wanted = aim * std::max(typical_norm / b_norm, pass == 0 ? norm : 0);
      const double rounding = std::max(floor / 4, 2e-7 * rate / std::pow(1 - rate, 1.5)) * norm;
      return std::ceil(std::log(std::max(wanted, rounding) / error) / std::log(rate));
    };
    for (double missing = sweeps_missing(); !(missing <= 0); missing = sweeps_missing())
    {
      if (taken > most_sweeps || std::isnan(missing))
        throw not_converged(name(), tolerance);
      sweeps.count = static_cast<int>(std::min<double>(missing, most_sweeps_at_once));
      norms = sweep(swept, sweeps);
      taken += sweeps.count;
    }
    planned = sweeps_missing() < 0 ? taken - 1 : taken;
    return b_norm * std::sqrt(norms.solution);
  }

  kernels::SweptSystem swept;
  BlockMatrix matrix; ///< Kept only if the tolerance needs residuals in double precision.
  double tolerance;
  double aim;
  double floor;
  float omega = 1;
  double rate = 0; ///< By which a sweep shrinks the error.
  std::array<int, most_passes> planned_sweeps{};
  std::vector<double> last_samples;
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
