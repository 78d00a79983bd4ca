#include <splitwave/simulation/simulation.h>

#include <splitwave/base/log.h>
#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/stopwatch.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/simd.h>
#include <splitwave/output/segy.h>
#include <splitwave/simulation/step_choice.h>
#include <splitwave/simulation/summary.h>

#include "base/launch.h"
#include "discretization/losses.h"
#include "physics/placed.h"
#include "simulation/advice.h"
#include "simulation/dispersion/removal.h"
#include "simulation/groundwork.h"
#include "simulation/sound_plan.h"
#include "simulation/survey/survey.h"

namespace splitwave
{
namespace
{
class Simulation
{
public:
  Simulation(Case &run, const RunOptions &options, Groundwork &ground)
      : options(options), run(run), ground(ground), is_first(!ground.discretization),
        directory(run.output_directory)
  {
  }

  void carry_out()
  {
    if (is_first)
      check_removable(run);
    open_directory();
    const Progress::Identity identity = run.identity();
    if (is_first)
    {
      ground.make_mesh(run, resumption);
      seconds.mesh = phase.lap();
      ground.discretize(run, resumption);
    }
    else
      ground.discretization->load =
          Load(ground.discretization->space, run.physics, ground.discretization->locator);
    progress.identity = ground.with_checksums(identity);

    Discretization &discretization = *ground.discretization;
    Traces traces(discretization, run.receivers);
    set_clock();
    const std::optional<Survey> survey = plan_survey(traces);
    State state = initial_state(discretization);
    prepare_removal(discretization.load, traces);
    if (is_first)
    {
      show_plan(discretization.space);
      if (!resumption)
        advise_on_integrator(run, layout, discretization, progress.clock);
      ground.error = warn_of_risks(run, mesh, limit, progress.clock.tau, resumption.has_value());
    }
    const std::optional<SoundPlan> sound_plan = plan_sound(run, mesh, traces.names, ground.clock.tau);
    if (options.only_validates)
      return;
    if (sound_plan && !options.overwrites)
      directory.check_free(sound_plan->file_names());

    start(discretization, std::move(state));
    seconds.setup = phase.lap() - seconds.dispersion;

    if (!resumption)
      directory.clear();
    TimeLoop loop(run, discretization, traces, directory, progress, resumption.has_value());
    mark_as_running();
    loop.finish();
    const double transform_seconds = finish_removal(loop, traces);
    if (survey && parallel::is_root())
      write_segy(directory.path / files::receivers, *survey, directory.claim(files::segy));
    const std::optional<SoundSummary> sound =
        sound_plan ? std::optional(write_sound(*sound_plan, directory)) : std::nullopt;
    directory.remove(files::previous_checkpoint);
    directory.remove(files::checkpoint);

    seconds.stepping = parallel::max(loop.stepping_seconds);
    seconds.output = std::max(0.0, phase.lap() - seconds.stepping - transform_seconds);
    seconds.dispersion += transform_seconds;
    seconds.total = ground.stopwatch.seconds();
    write_summary(run, discretization,
                  {loop.state, loop.energy, progress.clock,
                   progress.clock.last_step + steps_past_end() - progress.step,
                   layout.rank_of_subdomain.size(), limit, seconds, ground.error, steps_past_end(), sound},
                  directory);
  }

private:
  void open_directory()
  {
    if (!options.only_validates)
    {
      directory.reserve();
      directory.check(run.physics.case_file, options.resumes, options.overwrites);
    }
    if (options.resumes)
      resumption = find_resumption(directory);
    if (resumption)
    {
      resumption->check_same(run.identity(), run.defaults());
      progress = resumption->progress;
      log::info("Resuming from step ", progress.step, ", t = ", progress.time, '.');
    }
    else if (options.resumes)
      log::info("There is no checkpoint in ", directory.path.string(), ", so the run starts from t = 0.");
  }

  /// Until this, a refusal leaves a resumed run's results as they were.
  void mark_as_running()
  {
    if (resumption && resumption->file->path().filename() == files::partial)
    {
      directory.rename(files::checkpoint, files::previous_checkpoint);
      directory.rename(files::partial, files::checkpoint);
    }
    directory.remove(files::summary); // It is there only for a finished run.
    if (progress.time < run.end)
    { // They would end before the traces do.
      directory.remove_ours(files::segy);
      directory.remove_our_sound_files();
    }
    if (removal && progress.time < run.end)
      directory.remove_ours(files::receivers);
    directory.write(files::used_case, run.print());
  }

  void set_clock()
  {
    progress.clock = ground.clock;
    if (!resumption)
      return;
    const double longest = run.step.value_or(std::max(ground.clock.tau, resumption->progress.clock.tau));
    const std::string place = run.place("Time", "End");
    progress.clock = run.removes_dispersion ? resumption->steady_clock_until(run.end, place)
                                            : resumption->clock_until(run.end, longest, place);
  }

  void prepare_removal(Load &load, const Traces &traces)
  {
    if (!run.removes_dispersion)
      return;
    const Stopwatch stopwatch;
    removal.emplace(run, load, progress.clock, traces.names.size());
    removal->feed(load);
    seconds.dispersion = stopwatch.seconds();
  }

  /// Returns the seconds that the transform took.
  double finish_removal(TimeLoop &loop, const Traces &traces)
  {
    if (!removal)
      return 0;
    loop.run_on(removal->last_step());
    const Stopwatch stopwatch;
    removal->write_traces(directory, traces.names);
    return stopwatch.seconds();
  }

  std::int64_t steps_past_end() const
  {
    return removal ? removal->last_step() - progress.clock.last_step : 0;
  }

  std::optional<Survey> plan_survey(const Traces &traces) const
  {
    if (!run.writes_segy)
      return std::nullopt;
    return Survey{
        run.dim, traces.positions, source_position(run, mesh),
        segy_interval(run.segy_interval, ground.clock.tau, run.end, run.place("Output", "SEG-Y interval")),
        run.segy_interval};
  }

  /// It also tries the other formulas at the first and the last time, so that their faults show early.
  State initial_state(Discretization &discretization) const
  {
    discretization.load.at(progress.time);
    discretization.load.at(run.end);
    const CellIntegrals integrals(discretization.space);
    if (run.exact_u && is_first)
      integrals.project([&](const Position &x) { return (*run.exact_u)(x, run.end); });
    if (resumption && discretization.losses)
      discretization.losses->restore(resumption->file->read_filters(mesh));
    if (resumption)
      return resumption->file->read_state(discretization.space, discretization.layer.get());
    const auto project = [&](const Formula &formula)
    {
      if (!formula.depends_on_space() && formula({}) == 0)
        return Field(discretization.space.n_values());
      return integrals.project([&](const Position &x) { return formula(x); });
    };
    return {project(run.initial_u), project(run.initial_v)};
  }

  void show_plan(const Space &space) const
  {
    const double bytes = ground.require_room(run);
    log::info("Mesh:       ", mesh.n_global, mesh.dim == 2 ? " triangles, " : " tetrahedra, ",
              mesh.n_global * space.n, " unknowns at degree ", run.scheme.degree);
    log::info("Integrator: ", run.integrator_name, ", ", progress.clock.last_step, " steps of ",
              progress.clock.tau,
              removal ? text(", and ", steps_past_end(), " more to remove their dispersion") : "");
    if (!layout.treated.empty())
      log::info("Treated:    ", layout.treated);
    log::info("Subdomains: ", layout.rank_of_subdomain.size(),
              layout.n_stiff_subdomains > 0 ? text(" (", layout.n_stiff_subdomains, " around stiff cells)")
                                            : "",
              " on ", parallel::size(), parallel::size() == 1 ? " rank" : " ranks", ", with ",
              kernels::instruction_set());
    log::info("Memory:     an estimated ", describe_bytes(parallel::sum(bytes)));
  }

  void start(Discretization &discretization, State state) const
  {
    const kernels::FlushDenormals fast_arithmetic;
    if (discretization.layer)
      discretization.layer->prepare(progress.clock.tau);
    if (discretization.losses)
      discretization.losses->prepare(discretization, progress.clock.tau, state.v,
                                     !run.integrator->is_implicit());
    if (!std::exchange(ground.is_prepared, true))
      run.integrator->prepare(discretization, *run.solver, progress.clock.tau);
    run.integrator->start(std::move(state), progress.time);
    if (discretization.losses && !discretization.losses->stepper().is_followed)
      throw InputError(run.place("Integrator", "Model"), ": this integrator does not step the filters of ",
                       "attenuation and of walls. Choose another, or derive it from Staggered.");
    parallel::barrier();
  }

  RunOptions options;
  Case &run;
  Groundwork &ground;
  const bool is_first; ///< On this groundwork.
  Mesh &mesh = ground.mesh;
  const Layout &layout = ground.layout;
  const StepLimit &limit = ground.limit;
  Stopwatch phase = ground.stopwatch;
  Timings seconds;
  OutputDirectory directory;
  std::optional<Resumption> resumption;
  Progress progress;
  std::optional<DispersionRemoval> removal;
};
} // namespace

Position source_position(const Case &run, const Mesh &mesh)
{
  if (!run.shots.empty())
    return placed_points(run.firing_source(), mesh).at(0).position;
  for (const Instance<AnySource> &source : run.physics.sources)
    if (const std::vector<PointForce> points = placed_points(source, mesh); !points.empty())
      return points.front().position;
  return {};
}

void carry_out(Case &run, const RunOptions &options, Groundwork &ground)
{
  Simulation(run, options, ground).carry_out();
}

void simulate(Section typed_case, const RunOptions &options)
{
  use_one_thread();
  warn_of_lone_tasks();
  Groundwork ground;
  auto run = std::make_unique<Case>(typed_case);
  if (run->shots.empty())
    carry_out(*run, options, ground);
  else
    run_survey(std::move(run), std::move(typed_case), options);
}
} // namespace splitwave
