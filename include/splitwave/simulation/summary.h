#pragma once

#include <splitwave/output/sound_summary.h>
#include <splitwave/simulation/error_estimate.h>
#include <splitwave/simulation/time_loop.h>

namespace splitwave
{
/// Wall time in seconds.
struct Timings
{
  double mesh = 0;
  double setup = 0;
  double stepping = 0;
  double output = 0;
  double total = 0;
  double dispersion = 0; ///< The transforms, without the steps that they need.
};

/// What a finished run reports besides its case and its discretization.
struct Outcome
{
  const State &state;
  double energy;
  Clock clock;
  std::int64_t steps_taken; ///< Fewer than the clock's, if the run was resumed.
  std::size_t n_subdomains;
  StepLimit limit;
  Timings seconds;
  std::optional<ErrorEstimate> error{};
  std::int64_t steps_past_end = 0; ///< For Time/Dispersion = remove. They count as taken.
  std::optional<SoundSummary> sound{};
};

/// Collective. Writes summary.json, and logs the cost.
void write_summary(const Case &run, const Discretization &discretization, const Outcome &outcome,
                   OutputDirectory &directory);
} // namespace splitwave
