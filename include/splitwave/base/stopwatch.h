#pragma once

#include <chrono>

namespace splitwave
{
class Stopwatch
{
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  /// The seconds since the last lap, or since the start.
  double lap()
  {
    const double passed = seconds();
    start = Clock::now();
    return passed;
  }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};
} // namespace splitwave
