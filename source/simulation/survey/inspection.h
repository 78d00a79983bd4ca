#pragma once

#include "simulation/checks/checks.h"
#include "simulation/groundwork.h"
#include "simulation/survey/folders.h"

#include <splitwave/output/segy.h>

#include <set>

namespace splitwave
{
struct Inspection
{
  std::vector<int> open;       ///< The shots to fire. Those that start from t = 0 come first.
  std::vector<Survey> spreads; ///< Of all shots, for SEG-Y. Only the first rank has them.
};

/// Looks at shots before any is fired: where their points lie, and what their folders hold.
class Inspector
{
public:
  /// Collective, as all else. `said` are the warnings that need no repeating, and gains those that it gives.
  Inspector(const Case &run, Groundwork &ground, const SurveyFolders &folders, bool resumes,
            std::set<std::string> &said);

  /// The case is aimed at this shot. Throws an InputError if it cannot be fired.
  void check(int shot);

  /// Joins the findings of all groups, for each of which one rank `speaks`, and gives their warnings.
  Inspection gather(bool speaks);

private:
  bool is_finished(int shot) const;

  const Case &run;
  Groundwork &ground;
  const SurveyFolders &folders;
  const bool resumes;
  std::set<std::string> &said;
  const Lining lining;
  const Drive drive;
  std::vector<int> fresh, begun;
  std::vector<Position> points; ///< For each shot: its number, its source and its receivers.
  std::size_t n_receivers = 0;
  std::string warnings; ///< Each ends with a zero.
};
} // namespace splitwave
