#include "physics/wavelet/spectrum.h"

#include "base/fourier.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// Zeros after the samples bring the table's frequencies close enough to interpolate.
constexpr std::size_t padding = 4;

/// Over the last quarter.
void fade_out(std::vector<double> &values)
{
  const std::size_t n = values.size() / 4;
  for (std::size_t k = 0; k < n; ++k)
    values[values.size() - 1 - k] *=
        std::pow(std::sin(pi / 2 * static_cast<double>(k) / static_cast<double>(n)), 2);
}
} // namespace

WaveletSpectrum::WaveletSpectrum(const Wavelet &wavelet, double end) : samples(wavelet, {0, end})
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  if ((!support || support->last > end) && samples.peak(0.98, 1) > 1e-4 * samples.peak())
    fade_out(samples.values);
  samples.values.front() /= 2; // The trapezoidal rule.
  samples.values.back() /= 2;

  const std::size_t size = fast_fourier_size(padding * samples.values.size());
  spacing = 1 / (static_cast<double>(size) * samples.interval);
  for (const std::complex<double> &coefficient : fourier_transform(samples.values, size))
    levels.push_back(std::abs(coefficient));
  strongest = *std::max_element(levels.begin(), levels.end());
  if (!is_silent())
    for (double &value : levels)
      value /= strongest;
}

std::complex<double> WaveletSpectrum::at(double frequency) const
{
  if (2 * std::abs(frequency) * samples.interval > 1)
    return 0;
  const std::complex<double> turn = std::polar(1.0, -2 * pi * frequency * samples.interval);
  std::complex<double> sum = 0;
  for (auto value = samples.values.rbegin(); value != samples.values.rend(); ++value)
    sum = sum * turn + *value;
  return sum * std::polar(samples.interval, -2 * pi * frequency * samples.start);
}

double WaveletSpectrum::level(double frequency) const
{
  const double place = std::abs(frequency) / spacing;
  if (!(place < static_cast<double>(levels.size() - 1)))
    return 0;
  const auto k = static_cast<std::size_t>(place);
  return std::lerp(levels[k], levels[k + 1], place - std::floor(place));
}

double WaveletSpectrum::main_frequency() const
{
  if (is_silent())
    return 0;
  const std::size_t k = std::max_element(levels.begin(), levels.end()) - levels.begin();
  if (levels.front() > 0.9 || k + 1 == levels.size())
    return band(1 / std::numbers::e).highest;
  const double below = levels[k - 1], above = levels[k + 1]; // The top of the parabola through three.
  return spacing * (static_cast<double>(k) + (above - below) / (2 * (2 - above - below)));
}

Band WaveletSpectrum::band(double fraction) const
{
  const auto reaches = [&](double value) { return value >= fraction; };
  const std::size_t first = std::find_if(levels.begin(), levels.end(), reaches) - levels.begin();
  if (first == levels.size())
    return {};
  const std::size_t last = levels.rend() - std::find_if(levels.rbegin(), levels.rend(), reaches) - 1;
  const auto crossing = [&](std::size_t k)
  { return spacing * (static_cast<double>(k) + (fraction - levels[k]) / (levels[k + 1] - levels[k])); };
  return {first == 0 ? 0 : crossing(first - 1),
          last + 1 == levels.size() ? spacing * static_cast<double>(last) : crossing(last)};
}

double WaveletSpectrum::edge(double share) const
{
  double allowed = share * share * std::inner_product(levels.begin(), levels.end(), levels.begin(), 0.0);
  std::size_t k = levels.size() - 1;
  for (; k > 0 && levels[k] * levels[k] <= allowed; --k)
    allowed -= levels[k] * levels[k];
  return spacing * static_cast<double>(k);
}

double WaveletSpectrum::root_mean_square(const std::function<double(double)> &value_at) const
{
  double sum = 0, weight = 0;
  for (std::size_t k = 0; k < levels.size(); ++k)
  {
    sum += std::pow(levels[k] * value_at(spacing * static_cast<double>(k)), 2);
    weight += levels[k] * levels[k];
  }
  return is_silent() ? 0 : std::sqrt(sum / weight);
}
} // namespace splitwave
