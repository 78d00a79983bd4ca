#pragma once

#include "simulation/dispersion/transforms.h"

#include <splitwave/output/directory.h>
#include <splitwave/simulation/case.h>
#include <splitwave/simulation/clock.h>

namespace splitwave
{
/// Throws an InputError if the case asks for Time/Dispersion = remove, and is not a linear filter on its
/// wavelets with a known frequency map.
void check_removable(const Case &run);

/// The frequency, in cycles, above which the load's wavelets hold next to nothing. 0 if they are silent.
double top_frequency(const Case &run, const Load &load);

/// Time/Dispersion = remove for one run on one clock. Each shot of a survey may use the same.
class DispersionRemoval
{
public:
  /// Throws an InputError if a wavelet is too wide in band for the step.
  DispersionRemoval(const Case &run, const Load &load, const Clock &clock, std::size_t n_receivers);

  /// Before the first step: has the load play the warped wavelets.
  void feed(Load &load) const;

  /// The raw traces must go on to this step, which is past the end.
  std::int64_t last_step() const { return static_cast<std::int64_t>(length.last_step); }

  /// Then this makes receivers.csv of them. All ranks call it, and the first one acts.
  void write_traces(OutputDirectory &directory, const std::vector<std::string> &names) const;

private:
  const Case &run;
  Clock clock;
  FrequencyWarp warp;
  RecordLength length;
};
} // namespace splitwave
