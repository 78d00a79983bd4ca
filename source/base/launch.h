#pragma once

namespace splitwave
{
/// Keeps deal.II from starting TBB's workers, which would compete with the other ranks for their cores.
void use_one_thread();

/// Warns if a launcher started several tasks that MPI did not join into one job.
void warn_of_lone_tasks();
} // namespace splitwave
