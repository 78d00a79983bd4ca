#pragma once

#include <splitwave/base/stopwatch.h>
#include <splitwave/simulation/error_estimate.h>
#include <splitwave/simulation/layout.h>
#include <splitwave/simulation/progress.h>
#include <splitwave/simulation/simulation.h>

namespace splitwave
{
/// What does not depend on where a case's source is. The first run on it makes it, and further ones share it.
struct Groundwork
{
  /// Collective, as all else. Throws an InputError if the state to resume is of another mesh.
  void make_mesh(Case &run, const std::optional<Resumption> &resumption);

  /// Shares the mesh out, makes the operators and chooses the step.
  void discretize(Case &run, const std::optional<Resumption> &resumption);

  /// The bytes that the run will take on this rank. Throws an InputError if it is too large for any.
  double require_room(const Case &run) const;

  /// A case's identity, with that of its mesh added.
  Progress::Identity with_checksums(Progress::Identity identity) const;

  Stopwatch stopwatch; ///< Since the run began.
  Mesh mesh;
  Progress::Identity checksums;
  Layout layout;
  std::unique_ptr<Discretization> discretization;
  StepLimit limit;
  Clock clock; ///< Of a run from t = 0. A short extension takes shorter steps.
  std::optional<ErrorEstimate> error;
  bool is_prepared = false; ///< Whether the case's integrator has its factors.
};

/// Collective. Runs a case from its mesh to its summary. A run that resumes needs groundwork of its own.
void carry_out(Case &run, const RunOptions &options, Groundwork &ground);

/// Collective. Where a case's first point source is.
Position source_position(const Case &run, const Mesh &mesh);
} // namespace splitwave
