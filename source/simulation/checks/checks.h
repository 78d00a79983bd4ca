#pragma once

// Warnings about a case that would run, but not do what was meant. doc/warnings.md lists them.

#include "physics/layer/lining.h"

#include <splitwave/base/log.h>
#include <splitwave/simulation/case.h>
#include <splitwave/simulation/error_estimate.h>

namespace splitwave
{
/// The largest magnitude of an initial value, or of a boundary's or a source's without its wavelet.
struct Strength
{
  void take(double size, const Position &x, const Lining &lining);

  double anywhere = 0;
  double in_layer = 0;
};

/// What sets a case in motion.
struct Drive
{
  /// Collective.
  Drive(const Case &run, const Mesh &mesh, const Lining &lining);

  bool starts_at_rest() const { return initial_u.anywhere == 0 && initial_v.anywhere == 0; }

  Strength initial_u;
  Strength initial_v;
  std::vector<Strength> boundaries; ///< In the order of Physics.
  std::vector<Strength> sources;
};

/// A frequency that the mesh and the step must resolve.
struct Pitch
{
  double frequency = 0;
  std::string origin; ///< Sentences to end a warning with, if the case does not state the frequency.
  const Wavelet *wavelet = nullptr; ///< That plays it. Null if it multiplies zero, or is cut or missed.
};

/// Warns of wavelets that the run cuts or misses, and returns the highest frequency among all.
Pitch check_wavelets(const Case &run, const Drive &drive);

/// For a step that keeps its dispersion. Crank-Nicolson's phase then lags by under 0.1%.
constexpr double steps_per_period = 60;

/// Collective. Logs the estimated errors, and warns if the mesh or the step is too coarse.
std::optional<ErrorEstimate> check_accuracy(const Case &run, const Mesh &mesh, const Lining &lining,
                                            const Pitch &pitch, double tau);

/// Warns of a wavelet that multiplies zero, and of values that are zero all over the mesh.
void check_motion(const Case &run, const Drive &drive);

/// Collective. Warns of sources, receivers and driven sides in places where they cannot work.
void check_places(const Case &run, const Mesh &mesh, const Lining &lining, const Drive &drive);

/// Collective. Warns of a layer that is too thin for its cells, or that misses part of the rim.
void check_layer(const Case &run, const Mesh &mesh, const Lining &lining, const Drive &drive);

/// One warning for all findings of a kind: the first in full, and the number of the others.
class Findings
{
public:
  template <class... Parts>
  void add(const Parts &...parts)
  {
    if (count++ == 0)
      first = text(parts...);
  }

  void warn() const
  {
    if (count > 0)
      log::warning(first, count > 1 ? text(" The same holds for ", count - 1, " more.") : "");
  }

private:
  std::size_t count = 0;
  std::string first;
};

/// Whether a face has a boundary value other than zero.
bool is_driven(const Cell &cell, int face, const Physics &physics, const Drive &drive);

/// Calls `use(instance, strength)` for each boundary and each source.
template <class Use>
void for_each_data(const Physics &physics, const Drive &drive, const Use &use)
{
  for (std::size_t k = 0; k < physics.boundaries.size(); ++k)
    use(physics.boundaries[k], drive.boundaries[k]);
  for (std::size_t k = 0; k < physics.sources.size(); ++k)
    use(physics.sources[k], drive.sources[k]);
}

/// Whether a boundary or a source may act at some time. One that depends on time may, between any samples.
template <class Kind>
bool may_act(const Instance<Kind> &data, const Strength &strength)
{
  if constexpr (std::is_same_v<Kind, AnySource>)
    if (!data.model->points().empty())
      return strength.anywhere > 0;
  return strength.anywhere > 0 || data.model->depends_on_time();
}
} // namespace splitwave
