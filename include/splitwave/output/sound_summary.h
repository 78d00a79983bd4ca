#pragma once

#include <array>
#include <string>
#include <vector>

namespace splitwave
{
/// What summary.json says of the impulse responses.
struct SoundSummary
{
  std::array<double, 2> band{}; ///< In Hz.
  std::vector<std::string> wav_files{};
  double wav_gain = 1;
};
} // namespace splitwave
