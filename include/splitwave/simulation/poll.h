#pragma once

#include <splitwave/base/stopwatch.h>
#include <splitwave/simulation/clock.h>

namespace splitwave
{
/// Lets the ranks agree, a few times a second, on all that depends on wall time or on signals.
/// While it lives, SIGTERM and SIGINT ask the run to stop instead of ending it.
class Poll
{
public:
  Poll(const Clock &clock, std::int64_t step);
  Poll(const Poll &) = delete;
  Poll &operator=(const Poll &) = delete;
  ~Poll();

  bool is_due(std::int64_t step) const { return step >= next_step; }

  /// Collective. Also shows the progress now and then.
  void take(std::int64_t step);

  double seconds = 0; ///< Since the start, as of the last poll.
  bool is_interrupted = false;

private:
  const Clock &clock;
  Stopwatch stopwatch;
  std::int64_t first_step;
  std::int64_t next_step;
  double next_report = 1;
};
} // namespace splitwave
