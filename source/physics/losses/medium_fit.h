#pragma once

#include "physics/losses/admittance.h"
#include "physics/wavelet/spectrum.h"

#include <optional>

namespace splitwave
{
/// How a medium's wave number depends on the frequency. Its *loss* is 1/Q at the reference frequency; under a
/// power law it is 2 alpha c / omega there, which is the same while it is small.
struct LossLaw
{
  double reference_frequency;
  std::optional<double> power; ///< Of the frequency, in the attenuation. Without one, Q is constant.

  /// k c / omega, where c is the phase speed at the reference frequency.
  Complex slowness(double loss, double frequency) const;
};

/// A medium's (k c / omega)^2 as mass + the sum of strength / (s + pole), for a range of losses. All losses
/// share the poles, and the other numbers are interpolated in a table.
struct MediumFit
{
  /// Takes the fewest terms that are this accurate, or else the most that help.
  static MediumFit of(const LossLaw &law, double weakest, double strongest, Band band, double accuracy);

  /// The share of the mass that is left at the highest frequencies.
  double mass(double loss) const { return 1 + loss * interpolated(0, loss); }

  /// Relative to that mass.
  Admittance filter(double loss) const;

  double error = 0; ///< The largest in k, relative to its imaginary part.
  double weakest = 0;
  double strongest = 0;
  std::vector<double> poles{};

  /// For even steps from the weakest loss to the strongest: mass - 1, and each strength / pole, over the
  /// loss.
  std::vector<std::vector<double>> table{};

private:
  double interpolated(std::size_t column, double loss) const;
};
} // namespace splitwave
