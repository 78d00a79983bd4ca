#include "simulation/survey/inspection.h"

#include "base/log_redirect.h"

#include <splitwave/base/parallel.h>
#include <splitwave/output/traces.h>

#include <fstream>
#include <sstream>

namespace splitwave
{
namespace
{
constexpr std::size_t most_warnings = 10;

/// A case.prm without the line that changes when its folder is moved.
std::string without_directory(std::istream &&lines)
{
  std::string kept;
  for (std::string line; std::getline(lines, line);)
    if (!line.starts_with("set Output directory") && !line.starts_with('#'))
      kept += line + "\n";
  return kept;
}
} // namespace

Inspector::Inspector(const Case &run, Groundwork &ground, const SurveyFolders &folders, bool resumes,
                     std::set<std::string> &said)
    : run(run), ground(ground), folders(folders), resumes(resumes), said(said),
      lining(*run.physics.layer, ground.mesh.bounds, ground.mesh.dim), drive(run, ground.mesh, lining)
{
}

void Inspector::check(int shot)
{
  const log::Redirect for_later(
      [&](log::Level level, const std::string &line)
      {
        if (level == log::Level::warning && said.insert(line).second)
          warnings += line + '\0';
      });
  const Position source = source_position(run, ground.mesh);
  ground.discretization->locator.share_out({source}, run.firing_source().place);
  const Traces traces(*ground.discretization, run.receivers);
  check_places(run, ground.mesh, lining, drive);
  n_receivers = traces.positions.size();
  if (run.writes_segy)
  {
    points.insert(points.end(), {{static_cast<double>(shot), 0, 0}, source});
    points.insert(points.end(), traces.positions.begin(), traces.positions.end());
  }
  if (!resumes || !parallel::any(folders.has_state(shot)))
    fresh.push_back(shot);
  else if (!is_finished(shot))
    begun.push_back(shot);
}

/// It also refuses a state of another problem, so that no resumed survey mixes two.
bool Inspector::is_finished(int shot) const
{
  const std::optional<Resumption> stored = find_resumption(OutputDirectory(folders.of(shot)));
  if (!stored)
    return false;
  stored->check_same(run.identity(), run.defaults());
  stored->check_same(ground.with_checksums(run.identity()));
  return !parallel::any(!folders.has_finished(shot) ||
                        without_directory(std::ifstream(folders.of(shot) / files::used_case)) !=
                            without_directory(std::istringstream(run.print())));
}

Inspection Inspector::gather(bool speaks)
{
  const auto from_all = [&]<class Items>(const Items &items)
  {
    using List = std::vector<typename Items::value_type>;
    return parallel::all_gather(speaks ? List(items.begin(), items.end()) : List());
  };

  Inspection found;
  for (const std::vector<int> *shots : {&fresh, &begun})
  {
    std::vector<int> all = from_all(*shots);
    std::sort(all.begin(), all.end());
    found.open.insert(found.open.end(), all.begin(), all.end());
  }

  const std::vector<Position> all_points = from_all(points);
  found.spreads.resize(parallel::is_root() && run.writes_segy ? run.shots.size() : 0);
  for (auto next = all_points.begin(); next != all_points.end() && parallel::is_root();
       next += 2 + n_receivers)
    found.spreads[static_cast<std::size_t>(next[0][0])] = {
        run.dim,
        {next + 2, next + 2 + n_receivers},
        next[1],
        segy_interval(run.segy_interval, ground.clock.tau, run.end, run.place("Output", "SEG-Y interval")),
        run.segy_interval};

  const std::vector<char> letters = from_all(warnings);
  std::istringstream lines({letters.begin(), letters.end()});
  std::size_t count = 0;
  for (std::string line; std::getline(lines, line, '\0');)
    if (++count <= most_warnings)
      log::warning(line);
  if (count > most_warnings)
    log::warning("There are ", count - most_warnings, " more such warnings about the shots.");
  return found;
}
} // namespace splitwave
