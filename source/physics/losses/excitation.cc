#include "physics/losses/excitation.h"

#include <algorithm>

namespace splitwave
{
namespace
{
/// Of a spectrum's peak. A Ricker wavelet has 0.02% of its energy below this level.
constexpr double edge_level = 0.03;

constexpr int n_parts = 200;

double middle_of_part(Band band, int part)
{
  return std::lerp(band.lowest, band.highest, (part + 0.5) / n_parts);
}

/// To whole half octaves, which a later end seldom changes.
Band rounded_outwards(Band band)
{
  return {std::exp2(std::floor(2 * std::log2(band.lowest)) / 2),
          std::exp2(std::ceil(2 * std::log2(band.highest)) / 2)};
}
} // namespace

Excitation::Excitation(const Physics &physics, double end)
{
  for (const Instance<AnyBoundary> &boundary : physics.boundaries)
    add(*boundary.wavelet, end);
  for (const Instance<AnySource> &source : physics.sources)
    add(*source.wavelet, end);
  for (const Played &one : played)
    band = {std::min(one.band.lowest, band.value_or(one.band).lowest),
            std::max(one.band.highest, band.value_or(one.band).highest)};
}

void Excitation::add(const Wavelet &wavelet, double end)
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  if (const double stated = wavelet.frequency(); stated > 0 && !support)
  {
    // All that is known of it lies at that frequency.
    Played &tone = played.emplace_back(Played{band_around(stated), std::vector<double>(n_parts)});
    tone.energies[std::lround(n_parts * (stated - tone.band.lowest) /
                              (tone.band.highest - tone.band.lowest))] = 1;
    return;
  }
  const double last = support ? support->last : end;
  if (!(last > 0))
    return;
  if (const WaveletSamples samples(wavelet, {0, last});
      !support && samples.variation() <= 1.5 * samples.peak())
    return; // A constant or a ramp.
  const WaveletSpectrum spectrum(wavelet, last);
  const double main = spectrum.main_frequency();
  if (!(main > 0))
    return;

  // A pulse of one sign reaches down to 0, which no fit does.
  Band own = spectrum.band(edge_level);
  own.lowest = std::clamp(own.lowest, std::min(own.highest / 50, main / 10), main / 2);
  own.highest = std::max(own.highest, 1.5 * main);
  Played &pulse = played.emplace_back(Played{support ? own : rounded_outwards(own), {}});
  for (int part = 0; part < n_parts; ++part)
    pulse.energies.push_back(std::pow(spectrum.level(middle_of_part(pulse.band, part)), 2));
}

double Excitation::share_outside(Band covered) const
{
  double largest = 0;
  for (const auto &[own, energies] : played)
  {
    double outside = 0, all = 0;
    for (int part = 0; part < n_parts; ++part)
    {
      const double frequency = middle_of_part(own, part);
      outside += frequency < covered.lowest || frequency > covered.highest ? energies[part] : 0;
      all += energies[part];
    }
    largest = std::max(largest, all > 0 ? outside / all : 0);
  }
  return largest;
}
} // namespace splitwave
