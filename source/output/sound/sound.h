#pragma once

// Output/WAV and Output/Room acoustics. Both are made from a finished receivers.csv.

#include "output/sound/room_figures.h"

#include <splitwave/output/directory.h>
#include <splitwave/output/sound_summary.h>

namespace splitwave
{
struct SoundPlan
{
  /// The names of all that it writes.
  std::vector<std::string> file_names() const;

  std::vector<std::string> receivers;
  std::vector<std::string> wav_files; ///< For each receiver, or none.
  bool writes_figures = false;
  Passband band;
  Deconvolution deconvolution;
};

/// All ranks call it, and the first one acts.
SoundSummary write_sound(const SoundPlan &plan, OutputDirectory &directory);
} // namespace splitwave
