#include "output/sound/impulse_response.h"

#include "base/fourier.h"
#include "output/record.h"

#include <algorithm>
#include <numbers>
#include <utility>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// Of the wavelet's strongest level. Dividing by less would raise the run's errors too far.
constexpr double trusted_level = 0.1, least_level = 0.01;

/// A pulse of one sign reaches down to 0, where a closed room's response has a pole. So no band is wider than
/// a Ricker wavelet's by much: these are the lowest frequencies, as shares of the highest.
constexpr double lowest_trusted = 1.0 / 16, lowest_of_all = 1.0 / 48;

/// From 0 at x = 0 to 1 at x = 1.
double rise(double x)
{
  return std::pow(std::sin(pi / 2 * std::clamp(x, 0.0, 1.0)), 2);
}

/// Takes out an offset and a steady drift, which the fade would turn into a thump. It is causal, so the
/// record's end cannot disturb it.
struct DriftFilter
{
  void apply_to(std::vector<double> &values) const
  {
    for (int pass = 0; pass < 2; ++pass)
    {
      double input = 0, output = 0;
      for (double &value : values)
      {
        output = value - input + memory * output;
        input = std::exchange(value, output);
      }
    }
  }

  std::complex<double> gain(double radians_per_sample) const
  {
    const std::complex<double> delay = std::polar(1.0, -radians_per_sample);
    return std::pow((1.0 - delay) / (1.0 - memory * delay), 2);
  }

  double memory;
};

/// What is missing under the passband shows as a slow swell that begins before t = 0. Cutting it there would
/// leave a jump, which has all frequencies. So its tangent is faded out and taken off what follows.
void start_from_rest(std::span<double> period, std::size_t n_lead)
{
  const std::span<const double> before = period.last(std::max<std::size_t>(n_lead / 16, 2));
  const double half = static_cast<double>(before.size()) / 2;
  double weights = 0, mean = 0, spread = 0, moment = 0;
  for (std::size_t k = 0; k < before.size(); ++k)
  {
    const double x = static_cast<double>(k) + 0.5 - half, weight = rise(1 - std::abs(x) / half);
    weights += weight;
    mean += weight * before[k];
    spread += weight * x * x;
    moment += weight * x * before[k];
  }
  const std::span<double> after = period.first(n_lead / 3);
  for (std::size_t k = 0; k < after.size(); ++k)
    after[k] -= (mean / weights + moment / spread * (static_cast<double>(k) + 0.5 + half)) *
                rise(1 - static_cast<double>(k) / static_cast<double>(after.size()));
}
} // namespace

Passband Passband::of(const WaveletSpectrum &spectrum)
{
  const double strongest = spectrum.band(0.99).lowest, stride = spectrum.band(trusted_level).highest / 8192;
  Passband band{{strongest, strongest}, {strongest, strongest}};
  for (; spectrum.level(band.whole.highest) > least_level; band.whole.highest += stride)
    if (spectrum.level(band.whole.highest) >= trusted_level)
      band.trusted.highest = band.whole.highest;
  for (; band.whole.lowest > 0 && spectrum.level(band.whole.lowest) > least_level;
       band.whole.lowest -= stride)
    if (spectrum.level(band.whole.lowest) >= trusted_level)
      band.trusted.lowest = band.whole.lowest;
  band.limit_to(band.trusted.highest);
  band.trusted.lowest = std::max(band.trusted.lowest, lowest_trusted * band.whole.highest);
  band.whole.lowest = std::max(band.whole.lowest, lowest_of_all * band.whole.highest);
  return band;
}

void Passband::limit_to(double highest)
{
  trusted.highest = std::min(trusted.highest, highest);
  whole.highest = std::min(whole.highest, 1.25 * highest);
}

double Passband::weight(double frequency) const
{
  // The less that is missing at the bottom, the less the response rings before its first arrival.
  const double full = std::min(trusted.lowest, 2 * whole.lowest);
  return rise((frequency - whole.lowest) / (full - whole.lowest)) *
         rise((whole.highest - frequency) / (whole.highest - trusted.highest));
}

std::vector<double> ImpulseResponse::sampled(std::size_t n) const
{
  std::vector<double> values = inverse_fourier_transform(lines, n);
  for (double &value : values)
    value *= static_cast<double>(n) / period;
  return values;
}

std::vector<double> ImpulseResponse::audio_samples(double end) const
{
  std::vector<double> samples = sampled(std::lround(period * audio_rate));
  start_from_rest(samples, std::lround(lead * audio_rate));
  samples.resize(std::max(1L, std::lround(end * audio_rate)));
  for (std::size_t k = 0; k < samples.size(); ++k)
    samples[k] *= rise(2 * (end - static_cast<double>(k) / audio_rate) / (end - length)) / audio_rate;
  return samples;
}

Deconvolution::Deconvolution(const WaveletSpectrum &spectrum, const Passband &band, double wavelet_end,
                             double end)
    : corner(band.whole.lowest), fade(std::min(8 / band.trusted.highest, end / 8))
{
  inverse.lead = 1 / band.whole.lowest;
  inverse.length = end - fade - wavelet_end;
  const auto n_samples = static_cast<std::size_t>(std::ceil(2 * (end + inverse.lead) * audio_rate));
  inverse.period = static_cast<double>(fast_fourier_size(n_samples)) / audio_rate;
  for (std::size_t line = 0; inverse.frequency(line) < band.whole.highest; ++line)
  {
    const double frequency = inverse.frequency(line), weight = band.weight(frequency);
    inverse.lines.push_back(weight > 0 ? weight / spectrum.at(frequency) : 0);
  }
}

ImpulseResponse Deconvolution::operator()(const std::vector<double> &times,
                                          const std::vector<double> &trace) const
{
  const double end = times.back();
  const std::size_t n = fast_fourier_size(
      std::max(static_cast<std::size_t>(inverse.period / end * static_cast<double>(times.size())),
               4 * inverse.lines.size()));
  const double interval = inverse.period / static_cast<double>(n);
  const auto time = [&](std::size_t k) { return static_cast<double>(k) * interval; };

  std::vector<double> values;
  while (time(values.size()) < end)
    values.push_back(interpolate(times, trace, time(values.size()), 8));
  const DriftFilter drift{std::exp(-2 * pi * corner * interval)};
  drift.apply_to(values);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] *= rise((end - time(k)) / fade);

  const std::vector<std::complex<double>> spectrum = fourier_transform(values, n);
  ImpulseResponse response = inverse;
  for (std::size_t line = 1; line < response.lines.size(); ++line)
    response.lines[line] *=
        interval * spectrum[line] / drift.gain(2 * pi * response.frequency(line) * interval);
  return response;
}
} // namespace splitwave
