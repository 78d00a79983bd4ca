#include "physics/losses/medium_fit.h"

#include "physics/losses/curve_fit.h"

#include <algorithm>
#include <numbers>

namespace splitwave
{
namespace
{
using std::numbers::pi;

constexpr int most_terms = 12, n_samples = 48, n_losses = 33;

/// Below this loss all is in proportion to it, and a fit would only meet rounding.
constexpr double least_loss = 1e-4;

/// The fit for one loss. Its unknowns are a row of the table, and then the poles' logarithms.
class OneLoss
{
public:
  OneLoss(const LossLaw &law, double wanted, Band band) : loss(std::max(wanted, least_loss)), band(band)
  {
    // The ends of a band would get the largest errors, so the samples crowd there.
    for (int k = 0; k < n_samples; ++k)
    {
      const double place = std::pow(std::sin(pi / 2 * k / (n_samples - 1)), 2);
      const double frequency = band.lowest * std::pow(band.highest / band.lowest, place);
      omegas.push_back(2 * pi * frequency);
      slownesses.push_back(law.slowness(loss, frequency));
    }
  }

  std::vector<Unknown> first_guess(int n_terms) const
  {
    std::vector<Unknown> x(1 + n_terms, {0, 0, HUGE_VAL});
    x[0].lowest = lowest_mass();
    for (const double frequency : geometric_series(band.lowest, band.highest, n_terms))
      x.push_back(
          {std::log(2 * pi * frequency), std::log(omegas.front() / 300), std::log(300 * omegas.back())});
    return x;
  }

  /// Returns the error.
  double improve(std::vector<Unknown> &x, bool moves_poles) const
  {
    const Curve curve{n_samples, std::bind_front(&OneLoss::evaluate, this),
                      std::bind_front(&OneLoss::misfit, this)};
    std::vector<Unknown> trial = x;
    trial[0] = {std::max(x[0].value, lowest_mass()), lowest_mass(), HUGE_VAL};
    for (std::size_t k = x.size() / 2 + 1; k < x.size() && !moves_poles; ++k)
      trial[k].lowest = trial[k].highest = x[k].value;
    refine(curve, trial, 300);
    for (std::size_t k = 0; k < x.size(); ++k)
      x[k].value = trial[k].value;

    std::vector<Complex> values(n_samples), derivatives(n_samples * x.size());
    evaluate(x, values.data(), derivatives.data());
    double error = 0;
    for (std::size_t k = 0; k < values.size(); ++k)
      error = std::max(error, std::hypot(misfit(k, values[k])[0], misfit(k, values[k])[1]));
    return error;
  }

private:
  /// The step shrinks with the root of the mass. This keeps it above half of what the band's top would need.
  double lowest_mass() const { return (std::norm(slownesses.back()) / 4 - 1) / loss; }

  void evaluate(const std::vector<Unknown> &x, Complex *values, Complex *derivatives) const
  {
    const std::size_t n_terms = x.size() / 2;
    for (const double omega : omegas)
    {
      *values = x[0].value;
      derivatives[0] = 1;
      for (std::size_t k = 1; k <= n_terms; ++k)
      {
        const double q = omega * std::exp(-x[n_terms + k].value);
        const Complex term = Complex(1, -q) / (1 + q * q);
        *values += x[k].value * term;
        derivatives[k] = term;
        derivatives[n_terms + k] = x[k].value * term * (1.0 - term);
      }
      ++values;
      derivatives += x.size();
    }
  }

  Misfit misfit(std::size_t k, Complex value) const
  {
    const Complex error = (std::sqrt(1.0 + loss * value) - slownesses[k]) / slownesses[k].imag();
    return {error.real(), error.imag(), 0};
  }

  double loss;
  Band band;
  std::vector<double> omegas;
  std::vector<Complex> slownesses;
};

MediumFit fit_with(int n_terms, const LossLaw &law, double weakest, double strongest, Band band)
{
  MediumFit fit{0, weakest, strongest};
  const OneLoss middle(law, (weakest + strongest) / 2, band);
  std::vector<Unknown> x = middle.first_guess(n_terms);
  middle.improve(x, false);
  middle.improve(x, true);
  for (int k = 1; k <= n_terms; ++k)
    fit.poles.push_back(std::exp(x[n_terms + k].value));
  const int n_rows = weakest < (1 - 1e-9) * strongest ? n_losses : 1;
  for (int row = 0; row < n_rows; ++row)
  {
    const OneLoss one(law, std::lerp(weakest, strongest, row / (n_losses - 1.0)), band);
    fit.error = std::max(fit.error, one.improve(x, false));
    std::vector<double> &values = fit.table.emplace_back();
    for (int k = 0; k <= n_terms; ++k)
      values.push_back(x[k].value);
  }
  return fit;
}
} // namespace

Complex LossLaw::slowness(double loss, double frequency) const
{
  const double ratio = frequency / reference_frequency;
  if (!power) // Kjartansson (1979)
  {
    const double angle = std::atan(loss);
    return std::pow(ratio, -angle / pi) * Complex(1, -std::tan(angle / 2));
  }
  // Causality ties the speed to the attenuation. At the power 1 this tends to a logarithm.
  const double excess = *power - 1, logarithm = std::log(ratio);
  const double dispersion = std::abs(excess) < 1e-9
                                ? -2 / pi * logarithm
                                : -std::expm1(excess * logarithm) / std::tan(pi / 2 * excess);
  return 1.0 + loss / 2 * Complex(dispersion, -std::exp(excess * logarithm));
}

MediumFit MediumFit::of(const LossLaw &law, double weakest, double strongest, Band band, double accuracy)
{
  MediumFit best = fit_with(1, law, weakest, strongest, band);
  for (int n_terms = 2; n_terms <= most_terms && !(best.error <= accuracy); ++n_terms)
    if (MediumFit next = fit_with(n_terms, law, weakest, strongest, band);
        next.error <= accuracy || next.error < 0.8 * best.error)
      best = std::move(next);
  return best;
}

Admittance MediumFit::filter(double loss) const
{
  Admittance result;
  const double factor = loss / mass(loss);
  result.relaxations.reserve(poles.size());
  for (std::size_t k = 0; k < poles.size(); ++k)
    result.relaxations.push_back({poles[k], factor * poles[k] * interpolated(k + 1, loss)});
  return result;
}

double MediumFit::interpolated(std::size_t column, double loss) const
{
  if (table.size() == 1)
    return table[0].at(column);
  const double place =
      std::clamp((loss - weakest) / (strongest - weakest), 0.0, 1.0) * static_cast<double>(table.size() - 1);
  const std::size_t row = std::min(static_cast<std::size_t>(place), table.size() - 2);
  return std::lerp(table.at(row).at(column), table.at(row + 1).at(column), place - static_cast<double>(row));
}
} // namespace splitwave
