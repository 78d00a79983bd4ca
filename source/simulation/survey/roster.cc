#include "simulation/survey/roster.h"

#include <splitwave/base/text.h>
#include <splitwave/simulation/poll.h>

namespace splitwave
{
Roster::Roster(const SurveyFolders &folders, int n_shots, const std::vector<int> &open, int n_groups)
    : folders(folders), n_shots(n_shots), n_open(static_cast<int>(open.size())), queues(n_groups),
      n_done(n_groups)
{
  for (int k = 0; k < n_open; ++k)
    queues[k % n_groups].push_back(open[k]);
}

std::string Roster::describe_progress()
{
  int n_left = n_open;
  for (std::size_t group = 0; group < queues.size(); ++group)
  {
    while (n_done[group] < queues[group].size() && folders.has_finished(queues[group][n_done[group]]))
      ++n_done[group];
    n_left -= static_cast<int>(n_done[group]);
  }
  const bool has_pace = n_left > 0 && n_open - n_left >= std::ssize(queues);
  return text(n_shots - n_left, " of ", n_shots, " done",
              has_pace
                  ? text(", ", describe_duration(stopwatch.seconds() * n_left / (n_open - n_left)), " left")
                  : "");
}
} // namespace splitwave
