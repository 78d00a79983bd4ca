#pragma once

#include <splitwave/output/snapshots.h>
#include <splitwave/output/state_file.h>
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

  /// Throws an InputError that says how the problems differ, if they do.
  void check_same(const Progress::Identity &identity) const;

  /// The clock from here to `end`. It keeps the step if a whole number of them gets there.
  Clock clock_until(double end, std::optional<double> longest, const std::string &place) const;
};

/// Collective. The latest whole state in the directory; none if it has no state at all.
std::optional<Resumption> find_resumption(const OutputDirectory &directory);

/// Collective. Stands for the cells and their coefficients, however the ranks hold them.
std::string mesh_checksum(const Mesh &mesh);
} // namespace splitwave
