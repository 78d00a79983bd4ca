#pragma once

#include <splitwave/output/series.h>
#include <splitwave/output/traces.h>
#include <splitwave/simulation/case.h>
#include <splitwave/simulation/progress.h>

namespace splitwave
{
/// Takes the steps, and writes all that falls due on the way. Everything is collective.
class TimeLoop
{
public:
  /// The integrator has started. `progress` is fresh but for its clock and identity, unless the run
  /// `resumes`.
  TimeLoop(const Case &run, Discretization &discretization, Traces &traces, OutputDirectory &directory,
           Progress progress, bool resumes);

  /// Goes to the end and writes the final state. On a signal it writes a checkpoint and throws an Error.
  void finish();

  /// After that: takes further steps, for the traces alone. If the clock has ended short of the case's end,
  /// the first of them gives the state there. On a signal it throws an Error.
  void run_on(std::int64_t last_step);

  State state;       ///< At the end.
  double energy = 0; ///< Likewise.
  double stepping_seconds = 0;

private:
  void take_step(double next_t);
  void close_between_steps();
  bool is_snapshot_due() const;
  void observe();
  void save(const std::string &name);

  const Case &run;
  Discretization &discretization;
  Traces &traces;
  OutputDirectory &directory;
  Progress progress;
  Series receivers;
  Series energies;
  EnergyWatch watch;
  std::int64_t steps_between_energies;
};
} // namespace splitwave
