#pragma once

#include <splitwave/discretization/force.h>
#include <splitwave/discretization/space.h>
#include <splitwave/mesh/locator.h>
#include <splitwave/physics/physics.h>

#include <functional>

namespace splitwave
{
/// b(t), from the sources and the boundary values, on all of the rank's cells.
class Load
{
public:
  /// Collective.
  Load(const Space &space, const Physics &physics, const Locator &locator);

  Force at(double t) const;

  /// Those that multiply something other than zero, on any rank.
  std::vector<const Wavelet *> wavelets() const;

  /// From now on it plays a signal in place of each of them.
  using Signal = std::function<double(double t)>;
  void substitute(const std::function<Signal(const Wavelet &)> &signal_for);

private:
  using Integral = std::function<SparseField(double t)>;

  struct Part
  {
    const Wavelet *wavelet;
    std::shared_ptr<const SparseField> constant; ///< Null if it must be integrated at each time.
    Integral integral;
    Signal substitute{};
  };

  void add(const Wavelet &wavelet, bool depends_on_time, Integral integral);

  std::vector<Part> parts;

  /// Zero on the cells of all parts, if there are so many that they are added up at each time. Else null.
  std::shared_ptr<const SparseField> empty_sum;
};
} // namespace splitwave
