#include "simulation/survey/survey.h"

#include "base/communicator.h"
#include "base/log_redirect.h"
#include "base/memory_limit.h"
#include "output/survey_segy.h"
#include "simulation/interruption.h"
#include "simulation/memory_forecast.h"
#include "simulation/survey/inspection.h"
#include "simulation/survey/roster.h"

#include <splitwave/base/log.h>
#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/simulation/poll.h>

#include <nlohmann/json.hpp>

#include <set>

namespace splitwave
{
namespace
{
/// Collective.
int count_groups(const Case &run)
{
  const int n_ranks = parallel::size(), n_shots = static_cast<int>(run.shots.size());
  if (run.ranks_per_shot > n_ranks)
    log::warning(run.place("Shots", "Ranks per shot"), ": the job has only ", n_ranks, '.');
  if (run.ranks_per_shot || n_ranks == 1)
    return std::clamp(n_ranks / run.ranks_per_shot.value_or(1), 1, n_shots);

  const log::Redirect silence([](log::Level, const std::string &) {}); // The groups make it again.
  const Mesh mesh = run.mesh_source->make([&](const Position &x) { return run.physics.box_speed(x); });
  const auto n_cells = static_cast<double>(parallel::count(mesh.cells.size()));
  const double room = 0.8 * parallel::min(memory_of_a_rank()); // The forecast is rough.
  int size = 1;
  while (size < n_ranks && forecast_memory(run, n_cells, size) > room)
    ++size;
  return std::min(n_ranks / size, n_shots);
}

class SurveyRun
{
public:
  SurveyRun(std::unique_ptr<Case> whole, Section typed, const RunOptions &options)
      : typed(std::move(typed)), options(options), run(std::move(whole)), used_case(run->print()),
        n_shots(static_cast<int>(run->shots.size())), folders(run->output_directory)
  {
  }

  void carry_out()
  {
    if (!options.only_validates)
      folders.reserve(run->physics.case_file, options);
    n_groups = count_groups(*run);
    own_group = static_cast<int>(std::int64_t{parallel::rank()} * n_groups / parallel::size());
    log::info("Shots:      ", n_shots, ", ", n_groups, " at a time");

    const parallel::Group group(own_group);
    try
    {
      inspect_and_fire(group);
    }
    catch (...)
    {
      discard_groundwork();
      throw;
    }
  }

private:
  void inspect_and_fire(const parallel::Group &group)
  {
    const Inspection found = inspect(group);
    if (options.only_validates)
      return discard_groundwork();

    const SignalWatch
        signals; // Else a group between two shots would end the job before the others have saved.
    group.with_all([&] { folders.mark_as_running(used_case, options.resumes); });
    setup_seconds = whole.seconds();
    Roster roster(folders, n_shots, found.open, n_groups);
    const bool is_stopped = !fire_all(roster);
    const bool writes_segy = run->writes_segy;
    discard_groundwork();
    group.with_all(
        [&]
        {
          if (parallel::any(is_stopped))
            throw Error("Stopped by a signal, with ", roster.describe_progress(), ". Go on with --resume.");
          if (writes_segy && parallel::is_root())
            write_segy(found);
          write_summary(found.open.size());
        });
  }

  /// The case is read again if other ranks have read it, or if its integrator is used up.
  void lay_groundwork()
  {
    const log::Redirect silence([](log::Level, const std::string &) {});
    discard_groundwork();
    run = std::make_unique<Case>(typed);
  }

  void discard_groundwork()
  {
    run.reset();
    ground = std::make_unique<Groundwork>();
  }

  void aim(int shot) { run->move_source(run->shots[shot], folders.of(shot)); }

  Inspection inspect(const parallel::Group &group)
  {
    if (n_groups > 1)
      lay_groundwork();
    {
      // All groups have the same plan, and the same warnings about it.
      const log::Redirect once(
          [&](log::Level level, const std::string &line)
          {
            if (said.insert(line).second && own_group == 0)
              log::show(level, line);
          });
      aim(0);
      splitwave::carry_out(*run, {.only_validates = true}, *ground);
    }
    Inspector inspector(*run, *ground, folders, options.resumes, said);
    for (int shot = own_group; shot < n_shots; shot += n_groups)
    {
      aim(shot);
      inspector.check(shot);
    }
    const bool speaks = parallel::is_root();
    return group.with_all([&] { return inspector.gather(speaks); });
  }

  /// False if a signal came.
  bool fire_all(Roster &roster)
  {
    try
    {
      for (const int shot : roster.shots_of(own_group))
      {
        if (parallel::any(SignalWatch::has_signal()))
          return false;
        fire(shot, roster);
      }
      return true;
    }
    catch (const Interruption &)
    {
      return false;
    }
  }

  void fire(int shot, Roster &roster)
  {
    // A stored state brings its own step and subdomains.
    const bool resumes = options.resumes && parallel::any(folders.has_state(shot));
    if (resumes || has_resumed || (ground->is_prepared && !run->integrator->can_start_again()))
      lay_groundwork();
    has_resumed = resumes;

    const bool is_planned = ground->discretization != nullptr;
    const log::Redirect by_shot(
        [&](log::Level level, const std::string &line)
        {
          if (level == log::Level::warning && said.insert(line).second)
            log::show(level, text("Shot ", shot + 1, ": ", line));
          else if (level == log::Level::info && (is_planned || ground->is_prepared))
            log::show(level, text("Shot ", shot + 1, " (", roster.describe_progress(), "): ", line));
        });
    aim(shot);
    ground->stopwatch = Stopwatch();
    try
    {
      splitwave::carry_out(*run, {resumes, options.overwrites}, *ground);
    }
    catch (const ComputationError &error)
    {
      throw ComputationError("Shot ", shot + 1, ": ", error.what());
    }
  }

  void write_segy(const Inspection &found)
  {
    std::vector<std::filesystem::path> tables;
    tables.reserve(n_shots);
    for (int shot = 0; shot < n_shots; ++shot)
      tables.push_back(folders.of(shot) / files::receivers);
    const log::Redirect once(
        [&](log::Level level, const std::string &line)
        {
          if (!said.contains(line))
            log::show(level, line);
        });
    write_survey_segy(tables, found.spreads, folders.top.claim(files::segy));
  }

  void write_summary(std::size_t n_fired)
  {
    const nlohmann::ordered_json summary{
        {"version", SPLITWAVE_VERSION},
        {"shots", n_shots},
        {"shots_fired", n_fired},
        {"ranks", parallel::size()},
        {"groups", n_groups},
        {"seconds", {{"setup", setup_seconds}, {"total", whole.seconds()}}},
        {"peak_mib", parallel::sum(peak_memory_bytes()) / (1 << 20)},
        {"largest_rank", {{"peak_mib", parallel::max(peak_memory_bytes()) / (1 << 20)}}}};
    folders.top.write(files::summary, summary.dump(2) + "\n");
    log::info("All shots are done in ", rounded_down(whole.seconds()), " s. The results are in ",
              folders.top.path.string(), '.');
  }

  Stopwatch whole;
  const Section typed;
  const RunOptions options;
  std::unique_ptr<Case> run;
  std::unique_ptr<Groundwork> ground = std::make_unique<Groundwork>();
  const std::string used_case;
  const int n_shots;
  SurveyFolders folders;
  int n_groups = 1;
  int own_group = 0;
  bool has_resumed = false;
  double setup_seconds = 0;
  std::set<std::string> said; ///< Messages that need no repeating.
};
} // namespace

void run_survey(std::unique_ptr<Case> run, Section typed, const RunOptions &options)
{
  SurveyRun(std::move(run), std::move(typed), options).carry_out();
}
} // namespace splitwave
