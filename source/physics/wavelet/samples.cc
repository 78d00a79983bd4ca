#include "physics/wavelet/samples.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace splitwave
{
namespace
{
constexpr double most_intervals = 1 << 20;

/// Where a wavelet that has shown nothing yet is given up.
constexpr std::size_t most_silent_intervals = 1 << 16;

/// As sin(t)/t has at 0.
constexpr std::size_t most_failures = 4;

/// The relative error of straight lines between the samples. A sine then has 16 or more to a period.
constexpr double tolerance = 0.02;

/// A formula can fail at a time that no step meets, which must not end the run.
double value_or_nan(const Wavelet &wavelet, double t)
{
  try
  {
    return wavelet.at(t);
  }
  catch (const std::exception &)
  {
    return NAN;
  }
}

/// It looks at an irrational fraction of each interval, where no tone can pass for a lower one.
bool follows(const WaveletSamples &samples, const Wavelet &wavelet)
{
  constexpr double fraction = std::numbers::phi - 1;
  const std::vector<double> &values = samples.values;
  const double peak = samples.peak();
  if (peak == 0)
    return values.size() > most_silent_intervals;
  double error = 0, size = 0;
  for (std::size_t k = 0; k + 1 < values.size(); ++k)
    if (const double between = value_or_nan(wavelet, samples.time(k) + fraction * samples.interval);
        std::isfinite(between))
    {
      error += std::pow((between - std::lerp(values[k], values[k + 1], fraction)) / peak, 2);
      size += std::pow(values[k] / peak, 2);
    }
  return error <= tolerance * tolerance * size;
}

bool is_smaller(double a, double b)
{
  return std::abs(a) < std::abs(b);
}
} // namespace

std::optional<TimeSpan> support_of(const Wavelet &wavelet)
{
  const auto *timed = dynamic_cast<const TimedWavelet *>(&wavelet);
  return timed != nullptr ? timed->support() : std::nullopt;
}

WaveletSamples::WaveletSamples(const Wavelet &wavelet, TimeSpan span) : start(span.first)
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  if (support)
  {
    const TimeSpan common{std::max(span.first, support->first), std::min(span.last, support->last)};
    if (!(common.length() > 0))
    {
      interval = span.length();
      values = {0, 0};
      return;
    }
    span = common;
    start = span.first;
  }

  const double fewest = support && wavelet.frequency() > 0 ? 128 : 2048;
  const double wanted = std::min(std::max(fewest, 16 * wavelet.frequency() * span.length()), most_intervals);
  for (auto n = static_cast<std::size_t>(wanted);; n *= 2)
  {
    interval = span.length() / static_cast<double>(n);
    values.clear();
    std::size_t n_failures = 0;
    for (std::size_t k = 0; k <= n; ++k)
    {
      const double value = value_or_nan(wavelet, time(k));
      n_failures += std::isfinite(value) ? 0 : 1;
      values.push_back(std::isfinite(value) ? value : k > 0 ? values.back() : 0);
    }
    is_finite = n_failures <= most_failures;
    if (!is_finite || 2 * static_cast<double>(n) > most_intervals || follows(*this, wavelet))
      return;
  }
}

double WaveletSamples::peak(double from, double to) const
{
  const auto at = [&](double fraction)
  { return values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1)); };
  return std::abs(*std::max_element(at(from), at(to) + 1, is_smaller));
}

double WaveletSamples::peak_time() const
{
  return time(std::max_element(values.begin(), values.end(), is_smaller) - values.begin());
}

double WaveletSamples::variation() const
{
  double sum = 0;
  for (std::size_t k = 1; k < values.size(); ++k)
    sum += std::abs(values[k] - values[k - 1]);
  return sum;
}
} // namespace splitwave
