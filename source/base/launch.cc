#include "base/launch.h"

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include <deal.II/base/multithread_info.h>

#include <cstdlib>

namespace splitwave
{
namespace
{
std::optional<double> number_in(const char *variable)
{
  const char *value = std::getenv(variable);
  return value != nullptr ? to_number(value) : std::nullopt;
}

/// The innermost launcher counts, as mpirun starts its own daemons with srun.
double launched_tasks()
{
  for (const char *variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"})
    if (const std::optional<double> count = number_in(variable))
      return *count;

  // A batch script has SLURM_NTASKS too, but is always task 0.
  return number_in("SLURM_PROCID") > 0 ? number_in("SLURM_NTASKS").value_or(1) : 1;
}
} // namespace

void use_one_thread()
{
  dealii::MultithreadInfo::set_thread_limit(1);
}

void warn_of_lone_tasks()
{
  if (const double n_tasks = launched_tasks(); n_tasks > 1 && parallel::size() == 1)
    log::warning(
        "This is one of ", n_tasks,
        " tasks that MPI has not joined, so each runs its whole case alone. To share one case, start "
        "them with srun --mpi=pmix, or with the mpirun of the MPI that Splitwave was built with.");
}
} // namespace splitwave
