#pragma once

#include <optional>

namespace splitwave
{
/// The relative L2 error of a wave that has travelled until the end. doc/accuracy.md gives the model.
struct ErrorEstimate
{
  std::optional<double> step; ///< None for an integrator without a frequency map.
  double mesh = 0;
};
} // namespace splitwave
