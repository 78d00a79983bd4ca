#pragma once

#include "physics/wavelet/spectrum.h"

#include <splitwave/physics/physics.h>

namespace splitwave
{
/// The frequencies that a case's wavelets play. As far as the wavelets allow, they do not depend on its end.
class Excitation
{
public:
  Excitation(const Physics &physics, double end);

  /// That of a Ricker wavelet of this frequency.
  static Band band_around(double frequency) { return {0.1 * frequency, 2.5 * frequency}; }

  /// The largest share of a wavelet's energy that lies outside these frequencies.
  double share_outside(Band covered) const;

  std::optional<Band> band; ///< None if no wavelet oscillates.

private:
  void add(const Wavelet &wavelet, double end);

  struct Played
  {
    Band band;
    std::vector<double> energies; ///< In equal parts of the band.
  };

  std::vector<Played> played;
};
} // namespace splitwave
