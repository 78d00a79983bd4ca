#pragma once

#include "physics/wavelet/samples.h"

#include <complex>
#include <functional>

namespace splitwave
{
/// Frequencies, in cycles per unit of time.
struct Band
{
  double lowest = 0;
  double highest = 0;
};

/// What a wavelet plays between t = 0 and the end of a run, by frequency. It is measured from samples, so it
/// serves any plugin. One that still plays at the end is faded out first, lest the cut pass for a part of it.
class WaveletSpectrum
{
public:
  WaveletSpectrum(const Wavelet &wavelet, double end);

  /// If so, its main frequency and its bands are 0.
  bool is_silent() const { return strongest == 0; }

  /// S(f), the integral of s(t) exp(-2 pi i f t). It costs a pass over the samples.
  std::complex<double> at(double frequency) const;

  /// |S(f)| as a fraction of its largest value, from a table.
  double level(double frequency) const;

  /// Where |S| peaks, or for a pulse of mostly one sign where it has fallen to 1/e. For a Ricker wavelet, a
  /// Gaussian and a tone burst that is their `Frequency`.
  double main_frequency() const;

  /// From the first to the last frequency at which `level` reaches a fraction, such as 0.01.
  Band band(double fraction) const;

  /// The frequency above which lies this share of the wavelet's L2 norm.
  double edge(double share) const;

  /// Of a function of the frequency, weighted by |S|^2.
  double root_mean_square(const std::function<double(double)> &value_at) const;

private:
  WaveletSamples samples;
  double spacing = 0;
  double strongest = 0;
  std::vector<double> levels; ///< At the multiples of `spacing`.
};
} // namespace splitwave
