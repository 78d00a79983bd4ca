#pragma once

#include <splitwave/base/stopwatch.h>
#include <splitwave/simulation/clock.h>

#include <string>

namespace splitwave
{
/// While it lives, SIGTERM and SIGINT ask the run to stop instead of ending it.
class SignalWatch
{
public:
  SignalWatch();
  SignalWatch(const SignalWatch &) = delete;
  SignalWatch &operator=(const SignalWatch &) = delete;
  ~SignalWatch();

  /// Whether one has come to this rank.
  static bool has_signal();

private:
  void (*earlier)(int);
};

/// "40 s", "3 min" or "2.5 h".
std::string describe_duration(double seconds);

/// Lets the ranks agree, a few times a second, on all that depends on wall time or on signals.
class Poll
{
public:
  Poll(const Clock &clock, std::int64_t step);

  bool is_due(std::int64_t step) const { return step >= next_step; }

  /// Collective. Also shows the progress now and then.
  void take(std::int64_t step);

  double seconds = 0; ///< Since the start, as of the last poll.
  bool is_interrupted = false;

private:
  SignalWatch signals;
  const Clock &clock;
  Stopwatch stopwatch;
  std::int64_t first_step;
  std::int64_t next_step;
  double next_report = 1;
};
} // namespace splitwave
