#pragma once

#include "simulation/survey/folders.h"

#include <splitwave/base/stopwatch.h>

namespace splitwave
{
/// Which group of ranks fires which shots, and how far they all have come.
class Roster
{
public:
  /// The groups take the `open` shots in turn.
  Roster(const SurveyFolders &folders, int n_shots, const std::vector<int> &open, int n_groups);

  const std::vector<int> &shots_of(int group) const { return queues[group]; }

  /// As in "5 of 16 done, 3 min left". It looks at the folders, so no group waits for another.
  std::string describe_progress();

private:
  const SurveyFolders &folders;
  int n_shots;
  int n_open;
  std::vector<std::vector<int>> queues;
  std::vector<std::size_t> n_done; ///< By each group.
  Stopwatch stopwatch;
};
} // namespace splitwave
