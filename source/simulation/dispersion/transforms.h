#pragma once

// The time-dispersion transforms of Koene, Robertsson, Broggini and Andersson (2018). A run from rest is a
// linear filter on its wavelets, and the step only moves that filter's frequencies.

#include "simulation/dispersion/spectral_map.h"

#include <splitwave/base/frequency_map.h>
#include <splitwave/physics/wavelet/interface.h>

namespace splitwave
{
/// The angular frequency up to which the transforms keep a wave whole. It depends on the step alone, so a run
/// that is extended has played the right values so far.
double passband(const FrequencyWarp &warp);

/// What to play at the steps from 0 to `last_step` in place of a wavelet. Zeros at the end may be left out.
/// The wavelet is asked for times past that step.
std::vector<double> warped_wavelet(const Wavelet &wavelet, const FrequencyWarp &warp, std::size_t last_step);

/// How many steps must be recorded to give the true trace over a number of steps.
struct RecordLength
{
  /// `top` is the highest angular frequency that matters.
  RecordLength(const FrequencyWarp &warp, double top, double true_steps);

  std::size_t n_faded; ///< The last samples, without which the record's end would ring.
  std::size_t last_step;
};

/// Turns what warped wavelets give at a receiver into the true trace.
class TraceTransform
{
public:
  TraceTransform(const FrequencyWarp &warp, const RecordLength &length);

  /// The result has the same step and size, but is true only as far as the length was made for.
  void apply_to(std::vector<double> &record) const;

private:
  std::size_t n_faded;
  SpectralMap map;
};
} // namespace splitwave
