#pragma once

#include <splitwave/base/stopwatch.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace splitwave
{
/// The fastest of the repeats that fit in half a second, in nanoseconds.
inline double best_time(const std::function<void()> &work)
{
  double best = HUGE_VAL;
  const Stopwatch total;
  for (int repeat = 0; repeat < 3 || total.seconds() < 0.5; ++repeat)
  {
    const Stopwatch once;
    work();
    best = std::min(best, once.seconds());
  }
  return 1e9 * best;
}

/// Of one core in double precision, with the current instruction set. Single precision has twice as many.
double peak_gflops();
} // namespace splitwave
