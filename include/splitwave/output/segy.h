#pragma once

#include <splitwave/base/position.h>

#include <filesystem>
#include <optional>
#include <vector>

namespace splitwave
{
struct Survey
{
  int dim;
  std::vector<Position> receivers;
  Position source;
  int microseconds; ///< Between samples. Zero if revision 1 of the format has no such interval.
  std::optional<double>
      asked_interval{}; ///< In seconds. Without it, the interval shrinks if the traces need that.
};

/// The interval in whole microseconds: the one asked for, or else the step, or the smallest multiple of it
/// that keeps a trace short enough. Zero if revision 1 cannot hold that.
/// An InputError that starts with `place` if no revision can.
int segy_interval(std::optional<double> asked, double step, double end, const std::string &place);

/// Converts receivers.csv. Samples between two steps are interpolated by cubics.
void write_segy(const std::filesystem::path &csv, const Survey &survey, const std::filesystem::path &file);
} // namespace splitwave
