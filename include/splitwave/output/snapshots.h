#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/output/directory.h>

namespace splitwave
{
struct Snapshot
{
  double time;
  std::string file;
};

/// Collective. Writes u and v as VTK cells of their own degree, with a piece from each rank.
/// deal.II's DataOut would corrupt tetrahedra above degree 2.
Snapshot write_snapshot(OutputDirectory &directory, std::size_t number, double time, const Space &space,
                        const State &state);

/// Writes solution.pvd.
void write_collection(OutputDirectory &directory, const std::vector<Snapshot> &snapshots);
} // namespace splitwave
