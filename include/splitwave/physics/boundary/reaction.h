#pragma once

#include <splitwave/physics/models.h>

#include <complex>

namespace splitwave
{
/// The condition kappa du/dn + sqrt(m kappa) Y u_t = 0, with a Y that depends on the frequency.
class Reaction
{
public:
  virtual ~Reaction() = default;

  /// Y = rho c / Z, with time as exp(i omega t) and the frequency in cycles per unit of time. It is sampled
  /// once, over the wavelets' band, and the run takes a passive fit. `inside` is the fastest medium at the
  /// wall.
  virtual std::complex<double> admittance(double frequency, const Coefficients &inside) const = 0;
};
} // namespace splitwave
