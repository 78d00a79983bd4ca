#pragma once

#include "physics/wavelet/spectrum.h"

namespace splitwave
{
constexpr int audio_rate = 48'000;

/// The frequencies at which a wavelet can be divided out.
struct Passband
{
  /// The lobe around the wavelet's strongest frequency.
  static Passband of(const WaveletSpectrum &spectrum);

  /// Lets `trusted` end here at the latest.
  void limit_to(double highest);

  /// 1 over `trusted`, and falling smoothly to 0 at the ends of `whole`.
  double weight(double frequency) const;

  Band trusted;
  Band whole;
};

/// What a receiver would record if the wavelet were an impulse at t = 0, as far as the passband goes.
struct ImpulseResponse
{
  double frequency(std::size_t line) const { return static_cast<double>(line) / period; }

  /// The values at `n` even times of a period, from t = 0 on. The last ones stand for the times before 0.
  std::vector<double> sampled(std::size_t n) const;

  /// From t = 0 to `end`, as a filter for audio samples whose gain at each frequency is the response's.
  std::vector<double> audio_samples(double end) const;

  std::vector<std::complex<double>> lines; ///< Its spectrum, up to the top of the passband.
  double period = 0;                       ///< A whole number of audio samples.
  double lead = 0;                         ///< The passband makes it ring this long before t = 0.
  double length = 0;                       ///< After this time the record's end makes it fade.
};

/// Divides one wavelet out of traces that start at rest and last until `end`.
class Deconvolution
{
public:
  Deconvolution(const WaveletSpectrum &spectrum, const Passband &band, double wavelet_end, double end);

  ImpulseResponse operator()(const std::vector<double> &times, const std::vector<double> &trace) const;

private:
  ImpulseResponse inverse; ///< The filter that undoes the wavelet.
  double corner;           ///< The frequency below which a trace's drift is held back.
  double fade;
};
} // namespace splitwave
