#pragma once

#include <splitwave/output/snapshots.h>
#include <splitwave/output/state_file.h>
#include <splitwave/physics/physics.h>
#include <splitwave/simulation/clock.h>
#include <splitwave/simulation/energy_watch.h>

#include <map>

namespace splitwave
{
/// How far a run has come: all that a state file needs besides the fields.
struct Progress
{
  using Identity = std::map<std::string, std::string>;

  Clock clock;
  std::int64_t step = 0;
  double time = 0;
  EnergySupply supply;
  std::uint64_t receivers_bytes = 0;
  std::uint64_t energy_bytes = 0;
  std::vector<Snapshot> snapshots;
  Identity identity;

  std::string to_json() const;
};

/// A state to go on from.
struct Resumption
{
  std::unique_ptr<StateFile> file;
  Progress progress;

  /// Throws an InputError that says how the problems differ, if they do. A parameter that is newer than the
  /// state counts there as its entry in `defaults`.
  void check_same(const Progress::Identity &identity, const Progress::Identity &defaults = {}) const;

  /// Collective. Throws an InputError if cells have moved, or other faces are Dirichlet. `mesh_checksum`
  /// misses small moves far from the origin, and not every state has a `boundary_checksum`.
  void check_same_cells(const Mesh &mesh) const;

  /// The clock from here to `end`. It keeps the step if a whole number of them gets there, unless an earlier
  /// end cut that step well short of `longest`.
  Clock clock_until(double end, std::optional<double> longest, const std::string &place) const;

  /// As `clock_until`, but with the same step at any price. It ends at the last step that is not past `end`.
  Clock steady_clock_until(double end, const std::string &place) const;
};

/// Collective. The latest whole state in the directory; none if it has no state at all.
std::optional<Resumption> find_resumption(const OutputDirectory &directory);

/// Collective. Stands for the cells and their coefficients, however the ranks hold them.
std::string mesh_checksum(const Mesh &mesh);

/// Collective. Stands for which condition holds on which face.
std::string boundary_checksum(const Mesh &mesh, const Physics &physics);
} // namespace splitwave
