#include <splitwave/simulation/time_loop.h>

#include <splitwave/base/parallel.h>
#include <splitwave/kernels/simd.h>
#include <splitwave/simulation/poll.h>

#include "discretization/losses.h"
#include "output/collection.h"
#include "physics/losses/loss_model.h"
#include "simulation/interruption.h"

namespace splitwave
{
namespace
{
template <class T>
std::optional<T> only_if(bool condition, const T &value)
{
  return condition ? std::optional(value) : std::nullopt;
}
} // namespace

TimeLoop::TimeLoop(const Case &run, Discretization &discretization, Traces &traces,
                   OutputDirectory &directory, Progress start, bool resumes)
    : run(run), discretization(discretization), traces(traces), directory(directory),
      progress(std::move(start)),
      receivers(directory.claim(run.removes_dispersion ? files::raw_receivers : files::receivers),
                traces.names, only_if(resumes, progress.receivers_bytes)),
      energies(directory.claim(files::energy), {"energy"}, only_if(resumes, progress.energy_bytes)),
      watch(discretization, *run.integrator, progress.clock.tau, only_if(resumes, progress.supply)),
      steps_between_energies(std::clamp<std::int64_t>(progress.clock.last_step / 25, 1, 100))
{
  observe();
  if (resumes)
    return;
  traces.record(0, *run.integrator);
  energies.add_rows(std::array{0.0, energy});
}

void TimeLoop::finish()
{
  const Clock &clock = progress.clock;
  const kernels::FlushDenormals fast_arithmetic;
  Poll poll(clock, progress.step);
  GrowingCollection collection(directory, progress.snapshots);
  double last_save = 0;
  while (progress.step < clock.last_step)
  {
    const std::int64_t step = ++progress.step;
    progress.time = clock.time(step);
    take_step(progress.time);

    if (poll.is_due(step))
    {
      poll.take(step);
      receivers.add_rows(traces.collect());
    }
    const bool is_last = step == clock.last_step, logs_energy = is_last || step % steps_between_energies == 0;
    const bool saves =
        !is_last && (poll.is_interrupted || (run.checkpoint_steps > 0 && step % run.checkpoint_steps == 0) ||
                     (run.checkpoint_minutes > 0 && poll.seconds - last_save >= 60 * run.checkpoint_minutes));
    if (logs_energy || saves || is_snapshot_due())
      observe();
    if (logs_energy)
      energies.add_rows(std::array{progress.time, energy});
    if (is_snapshot_due())
    {
      progress.snapshots.push_back(write_snapshot(directory, progress.snapshots.size() + 1, progress.time,
                                                  discretization.space, state));
      collection.add(progress.snapshots.back());
    }
    if (saves)
    {
      save(files::checkpoint);
      last_save = poll.seconds;
    }
    if (saves && poll.is_interrupted)
      throw Interruption("Stopped by a signal at t = ", progress.time,
                         ", with a checkpoint. Go on with --resume.");
  }
  write_collection(directory, progress.snapshots);
  save(files::final_state);
}

void TimeLoop::run_on(std::int64_t last_step)
{
  Clock clock = progress.clock;
  clock.end += static_cast<double>(last_step - clock.last_step) * clock.tau;
  clock.last_step = last_step;
  const kernels::FlushDenormals fast_arithmetic;
  Poll poll(clock, progress.step);
  for (std::int64_t step = progress.step + 1; step <= last_step; ++step)
  {
    take_step(clock.time(step));
    if (progress.time < run.end)
      close_between_steps();
    if (!poll.is_due(step))
      continue;
    poll.take(step);
    receivers.add_rows(traces.collect());
    if (poll.is_interrupted)
      throw Interruption(
          "Stopped by a signal in the steps past End, with the final state saved. Go on with --resume.");
  }
  receivers.add_rows(traces.collect());
  watch.check(run.integrator->state(), last_step, clock.end); // A growing tail would spoil every row.
}

void TimeLoop::take_step(double next_t)
{
  const Stopwatch stepping;
  run.integrator->advance(next_t);
  traces.record(next_t, *run.integrator);
  stepping_seconds += stepping.seconds();
}

/// Takes the acceleration as constant from `state` to the integrator's, a step later.
void TimeLoop::close_between_steps()
{
  const State later = run.integrator->state();
  const double tau = progress.clock.tau, share = (run.end - progress.time) / tau;
  for (std::size_t k = 0; k < discretization.space.n_owned_values(); ++k)
  {
    const double kick = later.v[k] - state.v[k];
    state.u[k] = std::lerp(state.u[k], later.u[k], share) - share * (1 - share) * tau / 2 * kick;
    state.v[k] += share * kick;
  }
  discretization.exchange.update({&state.u});
  progress.time = run.end;
  energy = watch.check(state, progress.step, progress.time);
  energies.add_rows(std::array{progress.time, energy});
  if (run.n_snapshots == 0)
    return;
  progress.snapshots.push_back(
      write_snapshot(directory, progress.snapshots.size() + 1, progress.time, discretization.space, state));
  write_collection(directory, progress.snapshots);
}

/// Whether this is the step nearest to one of the times k End / n, for k from 1 to n.
bool TimeLoop::is_snapshot_due() const
{
  const auto due_by = [&](std::int64_t step)
  {
    return std::floor((progress.clock.time(step) + 0.499 * progress.clock.tau) / run.end * run.n_snapshots);
  };
  if (progress.clock.end < run.end) // The last one is then taken between two steps.
    return std::min(due_by(progress.step), run.n_snapshots - 1.0) > due_by(progress.step - 1);
  if (progress.step == 1 || progress.step == progress.clock.last_step)
    return run.n_snapshots > 0 && (progress.step > 1 || due_by(1) > 0);
  return due_by(progress.step) > due_by(progress.step - 1);
}

void TimeLoop::observe()
{
  state = State(); // Frees the last one first.
  state = run.integrator->state();
  energy = watch.check(state, progress.step, progress.time);
}

void TimeLoop::save(const std::string &name)
{
  receivers.add_rows(traces.collect());
  progress.receivers_bytes = receivers.length();
  progress.energy_bytes = energies.length();
  progress.supply = watch.supply();
  StoredFilters filters{run.physics.losses->fits, {}};
  if (discretization.losses)
    filters.memories = discretization.losses->records(state.v);
  try
  {
    write_state(directory.claim(files::partial), discretization.space, state, discretization.layer.get(),
                progress.to_json(), filters);
  }
  catch (const Error &)
  {
    directory.remove(files::partial); // On a full disk this gives the room back.
    throw;
  }
  // All is written before anything waits for the disk, so that a kill during the wait loses nothing.
  receivers.secure();
  energies.secure();
  if (name == files::checkpoint)
    directory.rename(files::checkpoint, files::previous_checkpoint);
  directory.rename(files::partial, name);
  parallel::barrier(); // A rank that went on to stop the job would cut the first one short.
}
} // namespace splitwave
