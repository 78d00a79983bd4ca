#pragma once

#include <cmath>

namespace splitwave
{
/// An integrator's solution at the angular frequency w is the exact one at (2/tau) sin(w tau/2), as for
/// leapfrog, or at (2/tau) tan(w tau/2), as for Crank-Nicolson.
enum class FrequencyMap
{
  none, ///< There is no such map, or none is in use. Frequencies stay as they are.
  sine,
  tangent
};

/// A map with its step. Frequencies are angular.
struct FrequencyWarp
{
  FrequencyMap map = FrequencyMap::none;
  double tau = 0;

  /// The frequency that an oscillation of the steps stands for.
  double true_frequency(double stepped) const
  {
    if (map == FrequencyMap::none)
      return stepped;
    return 2 / tau * (map == FrequencyMap::sine ? std::sin(stepped * tau / 2) : std::tan(stepped * tau / 2));
  }

  /// The inverse. For the sine it ends at 2/tau.
  double stepped_frequency(double omega) const
  {
    if (map == FrequencyMap::none)
      return omega;
    return 2 / tau * (map == FrequencyMap::sine ? std::asin(omega * tau / 2) : std::atan(omega * tau / 2));
  }

  /// The time at which the steps show an event of this true frequency, over its true time.
  double delay(double omega) const
  {
    if (map == FrequencyMap::none)
      return 1;
    const double square = std::pow(omega * tau / 2, 2);
    return map == FrequencyMap::sine ? std::sqrt(1 - square) : 1 + square;
  }
};
} // namespace splitwave
