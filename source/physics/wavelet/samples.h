#pragma once

#include <splitwave/physics/wavelet/interface.h>

#include <optional>

namespace splitwave
{
/// A stretch of time.
struct TimeSpan
{
  double first;
  double last;

  double length() const { return last - first; }
};

/// A wavelet that may be asked for times outside the run, as a plugin may not, and may know when it plays.
class TimedWavelet : public Wavelet
{
public:
  /// Outside this it is zero, or as good as zero.
  virtual std::optional<TimeSpan> support() const { return std::nullopt; }

  /// Whether its times come from a file, and so could be in another unit than the case's.
  virtual bool is_recorded() const { return false; }
};

std::optional<TimeSpan> support_of(const Wavelet &wavelet);

/// A wavelet's values over the part of a span in which it plays, at even times that are close enough to
/// follow it, up to a limit of about a million.
struct WaveletSamples
{
  WaveletSamples(const Wavelet &wavelet, TimeSpan span);

  double time(std::size_t k) const { return start + static_cast<double>(k) * interval; }

  /// The largest magnitude between two fractions of the samples.
  double peak(double from = 0, double to = 1) const;
  double peak_time() const;

  /// The sum of all rises and falls.
  double variation() const;

  double start = 0;
  double interval = 0;
  std::vector<double> values;

  /// If not, the wavelet has failed at more than a few times. There the value before stands in.
  bool is_finite = true;
};
} // namespace splitwave
