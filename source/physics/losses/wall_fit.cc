#include "physics/losses/wall_fit.h"

#include "physics/losses/curve_fit.h"

#include <algorithm>
#include <numbers>
#include <set>

namespace splitwave
{
namespace
{
using std::numbers::pi;

constexpr std::size_t usual_resonances = 4, most_resonances = 8;

/// Such a wall is as good as one with u = 0.
constexpr double largest_admittance = 1e4;

/// A decay time is as wrong as the absorption is. Below this much, the air and the other walls decide.
constexpr double least_absorption = 0.02;

/// The error that the fits aim for in the absorption, relative to it.
constexpr double absorption_accuracy = 0.02;

Complex at_frequency(const Admittance &filter, double frequency)
{
  return filter.at({0, 2 * pi * frequency});
}

/// Grows a filter by a resonance at a time. Its unknowns are the constant, and then for each resonance the
/// logarithms of its pole and its damping, and its three strengths.
class GrowingFilter
{
public:
  GrowingFilter(std::vector<double> sampled, decltype(Curve::misfit) misfit, double least_damping)
      : frequencies(std::move(sampled)), least_damping(least_damping),
        curve{frequencies.size(), std::bind_front(&GrowingFilter::evaluate, this), std::move(misfit)},
        cost(refine(curve, unknowns, long_search))
  {
  }

  GrowingFilter(const GrowingFilter &) = delete;
  GrowingFilter &operator=(const GrowingFilter &) = delete;

  Admittance filter() const { return filter_of(unknowns); }

  /// Tries it in many places, and follows the best. False, with nothing changed, if it gains little.
  bool grow()
  {
    std::vector<std::pair<double, std::vector<Unknown>>> trials;
    std::vector<double> places = geometric_series(frequencies.front(), 2 * frequencies.back(), 6);
    places.push_back(worst_frequency());
    for (const double frequency : places)
      for (const double damping : {0.05, 0.7})
      {
        std::vector<Unknown> trial = with_resonance(frequency, std::max(damping, least_damping));
        const double its_cost = refine(curve, trial, short_search);
        trials.emplace_back(its_cost, std::move(trial));
      }
    const auto rank = [&]
    { std::ranges::stable_sort(trials, {}, [](const auto &trial) { return trial.first; }); };
    rank();
    for (auto &[its_cost, trial] : std::span(trials).first(2))
      its_cost = refine(curve, trial, long_search);
    rank();
    if (!(trials.front().first < (unknowns.size() / 5 < usual_resonances ? 0.97 : 0.8) * cost))
      return false;
    std::tie(cost, unknowns) = trials.front();
    return true;
  }

private:
  static constexpr int short_search = 12, long_search = 100;

  static Admittance filter_of(const std::vector<Unknown> &x)
  {
    Admittance filter{x[0].value};
    for (std::size_t k = 1; k < x.size(); k += 5)
      filter.resonances.push_back(
          {std::exp(x[k].value), std::exp(x[k + 1].value), x[k + 2].value, x[k + 3].value, x[k + 4].value});
    return filter;
  }

  void evaluate(const std::vector<Unknown> &x, Complex *values, Complex *derivatives) const
  {
    const Admittance current = filter_of(x);
    for (const double frequency : frequencies)
    {
      Complex sum = current.constant;
      *derivatives++ = 1;
      for (const auto [pole, damping, low, middle, high] : current.resonances)
      {
        const double width = 2 * damping;
        const Complex q(0, 2 * pi * frequency / pole), below = 1.0 + q * (width + q),
                                                       share = std::conj(below) / std::norm(below);
        const Complex of_low = (1.0 + q / width) * share, of_middle = width * q * share,
                      of_high = q * (q + 1 / width) * share;
        const Complex y = low * of_low + middle * of_middle + high * of_high;
        const double of_width = width * middle, of_inverse = (low + high) / width;
        for (const Complex derivative :
             {q * share * (y * (width + 2.0 * q) - 2 * high * q - of_width - of_inverse),
              q * share * (of_width - of_inverse - width * y), of_low, of_middle, of_high})
          *derivatives++ = derivative;
        sum += y;
      }
      *values++ = sum;
    }
  }

  double worst_frequency() const
  {
    const Admittance current = filter();
    std::vector<double> sizes;
    for (std::size_t k = 0; k < frequencies.size(); ++k)
    {
      const Misfit parts = curve.misfit(k, at_frequency(current, frequencies[k]));
      sizes.push_back(std::hypot(parts[0], parts[1], parts[2]));
    }
    return frequencies[std::ranges::max_element(sizes) - sizes.begin()];
  }

  std::vector<Unknown> with_resonance(double frequency, double damping) const
  {
    const auto pole = [](double place) { return std::log(2 * pi * place); };
    std::vector<Unknown> more = unknowns;
    more.push_back({pole(frequency), pole(frequencies.front() / 30), pole(30 * frequencies.back())});
    more.push_back({std::log(damping), std::log(least_damping), std::log(30)});
    more.insert(more.end(), 3, {0, 0, largest_admittance});
    return more;
  }

  const std::vector<double> frequencies;
  const double least_damping;
  const Curve curve;
  std::vector<Unknown> unknowns{{0.1, 0, largest_admittance}};
  double cost;
};

/// Of a long table, rows that are even in their number, and others that are even in the octaves.
std::vector<std::size_t> thinned(const std::vector<double> &frequencies)
{
  constexpr std::size_t most = 160;
  const std::size_t last = frequencies.size() - 1;
  std::set<std::size_t> rows;
  for (std::size_t k = 0; k <= most; ++k)
    rows.insert(k * last / most);
  for (const double frequency : geometric_series(frequencies.front(), frequencies.back(), most / 2))
    rows.insert(
        std::min<std::size_t>(std::ranges::lower_bound(frequencies, frequency) - frequencies.begin(), last));
  return {rows.begin(), rows.end()};
}

/// A resonance that is much narrower than the gaps between the samples could hide there.
double least_damping_for(const std::vector<double> &frequencies)
{
  double gap = 1;
  for (std::size_t k = 1; k < frequencies.size(); ++k)
    gap = std::min(gap, frequencies[k] / frequencies[k - 1] - 1);
  return std::max(gap / 10, 1e-4);
}

/// The real admittance with this diffuse absorption, of the two the harder wall's.
double hard_admittance(double absorption)
{
  double lowest = 0, highest = 1 / 1.567;
  for (int k = 0; k < 50; ++k)
  {
    const double middle = (lowest + highest) / 2;
    (diffuse_absorption(middle) < absorption ? lowest : highest) = middle;
  }
  return lowest;
}
} // namespace

double diffuse_absorption(Complex admittance)
{
  const double g = admittance.real(), b = admittance.imag(), square = std::norm(admittance);
  if (!(g > 1e-100))
    return 0;
  const double angle_over_b = std::abs(b) > 1e-8 * g ? std::atan(b / (g + square)) / b : 1 / (g + square);
  return 8 * g * (1 + (g * g - b * b) * angle_over_b - g * std::log1p((2 * g + 1) / square));
}

WallFit fit_reflections(const std::vector<double> &frequencies, std::vector<Complex> reflections)
{
  for (Complex &reflection : reflections)
    reflection /= std::max(1.0, std::abs(reflection));

  // The third part lets a hard wall's small absorption count.
  const auto misfit = [&](std::size_t row, Complex admittance) -> Misfit
  {
    const Complex found = reflection_of(admittance), wanted = reflections[row];
    return {(found - wanted).real(), (found - wanted).imag(),
            wall_accuracy / 2 / absorption_accuracy * (std::norm(found) - std::norm(wanted)) /
                std::max(1 - std::norm(wanted), least_absorption)};
  };
  const std::vector<std::size_t> rows = thinned(frequencies);
  std::vector<double> sampled(rows.size());
  std::ranges::transform(rows, sampled.begin(), [&](std::size_t row) { return frequencies[row]; });
  GrowingFilter growing(
      sampled, [&](std::size_t k, Complex admittance) { return misfit(rows[k], admittance); },
      least_damping_for(sampled));
  for (;;)
  {
    WallFit fit{growing.filter()};
    double of_absorption = 0;
    for (std::size_t row = 0; row < frequencies.size(); ++row)
    {
      const Misfit parts = misfit(row, at_frequency(fit.filter, frequencies[row]));
      fit.error = std::max(fit.error, std::hypot(parts[0], parts[1]));
      of_absorption = std::max(of_absorption, std::abs(parts[2]));
    }
    const std::size_t count = fit.filter.resonances.size();
    const bool is_good = count < usual_resonances ? std::max(fit.error, of_absorption) <= wall_accuracy / 2
                                                  : fit.error <= wall_accuracy;
    if (is_good || count == most_resonances || !growing.grow())
      return fit;
  }
}

WallFit fit_absorption(const std::vector<double> &bands, const std::vector<double> &coefficients)
{
  struct Target
  {
    double absorption;
    double weight;
    double admittance = hard_admittance(absorption);
  };
  std::vector<double> frequencies;
  std::vector<Target> targets;
  const auto want = [&](double frequency, double absorption, double weight)
  {
    frequencies.push_back(frequency);
    targets.push_back({absorption, weight});
  };
  for (const double frequency : geometric_series(bands.front() / 16, bands.front() / 1.4, 8))
    want(frequency, coefficients.front(), 0.1);
  for (std::size_t k = 0; k < bands.size(); ++k)
  {
    want(bands[k], coefficients[k], 1);
    if (k + 1 < bands.size())
      for (const double share : {0.25, 0.5, 0.75})
        want(bands[k] * std::pow(bands[k + 1] / bands[k], share),
             std::lerp(coefficients[k], coefficients[k + 1], share), 0.1);
  }
  for (const double frequency : geometric_series(1.4 * bands.back(), 4 * bands.back(), 4))
    want(frequency, coefficients.back(), 0.1);

  // Many walls have one absorption. A slight pull towards the real admittance picks among them.
  const auto misfit = [&](std::size_t k, Complex admittance) -> Misfit
  {
    const auto [absorption, weight, real] = targets[k];
    const Complex pull = 0.005 * (admittance - real) / (real + 0.1);
    return {weight * (diffuse_absorption(admittance) - absorption) / std::max(absorption, least_absorption),
            pull.real(), pull.imag()};
  };
  GrowingFilter growing(frequencies, misfit, 2 * least_damping_for(bands));
  for (;;)
  {
    WallFit fit{growing.filter()};
    bool is_good = true;
    for (std::size_t k = 0; k < bands.size(); ++k)
    {
      const double error = std::abs(diffuse_absorption(at_frequency(fit.filter, bands[k])) - coefficients[k]);
      fit.error = std::max(fit.error, error);
      is_good = is_good && error <= absorption_accuracy * std::max(coefficients[k], least_absorption);
    }
    const std::size_t count = fit.filter.resonances.size();
    if (is_good || (count >= usual_resonances && fit.error <= wall_accuracy) || count == most_resonances ||
        !growing.grow())
      return fit;
  }
}
} // namespace splitwave
