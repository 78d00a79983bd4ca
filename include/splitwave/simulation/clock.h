#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace splitwave
{
/// Equal steps up to `end`. They start at 0, or where an earlier run ended or was extended.
struct Clock
{
  std::int64_t first_step = 0;
  double first_time = 0;
  std::int64_t last_step = 0;
  double end = 0;
  double tau = 0;

  /// From the given step on, with steps no longer than `longest`.
  static Clock between(std::int64_t step, double time, double end, double longest)
  {
    const double count = std::max(1.0, std::ceil((end - time) / longest - 1e-9));
    return {step, time, step + static_cast<std::int64_t>(count), end, (end - time) / count};
  }

  double time(std::int64_t step) const
  {
    return step == last_step ? end : first_time + static_cast<double>(step - first_step) * tau;
  }
};
} // namespace splitwave
