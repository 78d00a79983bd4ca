#pragma once

#include <splitwave/discretization/discretization.h>

namespace splitwave
{
namespace local
{
class Filter;
}

/// Leapfrog's position and rate, and its step. They stay in rows of the run's precision, and one sweep does
/// the product with A, the layer, the walls and the update while a batch is in the cache.
class ExplicitStep
{
public:
  /// `u` has a current halo, and the rate is half a step behind it. `load` is b at u's time. With a
  /// `filter` this is local stepping.
  static std::unique_ptr<ExplicitStep> starting_from(Discretization &system, double tau, const Field &u,
                                                     const Field &rate, const Force &load,
                                                     local::Filter *filter = nullptr);

  virtual ~ExplicitStep() = default;

  /// `next_load` is b at the step's end.
  virtual void advance(const Force &next_load) = 0;

  /// As in Integrator.
  virtual void read_u(int cell, double *u) const = 0;
  virtual State state() = 0;
  virtual double work() const = 0;
};
} // namespace splitwave
