#pragma once

namespace splitwave::parallel
{
/// MPI_Init, with what Open MPI needs for runs without mpirun to start quickly and side by side.
void start_mpi();
} // namespace splitwave::parallel
