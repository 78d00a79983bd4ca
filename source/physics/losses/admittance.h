#pragma once

#include <complex>
#include <span>
#include <vector>

/// Walls and attenuation both apply a filter Y(s) to the rate, with s = i omega and time as exp(i omega t).
/// Each term below is passive, Re Y >= 0, if its numbers are not negative. That keeps every run stable.
namespace splitwave
{
using Complex = std::complex<double>;

/// Y = strength s / (s + pole). Its memory z follows the signal w: z' = pole (w - z).
struct Relaxation
{
  double pole;
  double strength;
};

/// With q = s / pole and z for `damping`,
///
///     Y = (low (1 + q/2z) + middle 2z q + high q (q + 1/2z)) / (1 + 2z q + q^2).
///
/// Its memories are an oscillator's: x' = pole y, and y' = pole (w - x - 2z y).
struct Resonance
{
  double pole;
  double damping;
  double low;
  double middle;
  double high;

  Complex at(Complex s) const;

  /// The output is `high` w + `of_x()` x + `of_y()` y.
  double of_x() const { return low - high; }
  double of_y() const { return 2 * damping * (middle - high) + (low + high) / (2 * damping); }
};

/// The sum of such terms. Its memories are those of the relaxations, and then those of the resonances.
struct Admittance
{
  double constant = 0;
  std::vector<Relaxation> relaxations{};
  std::vector<Resonance> resonances{};

  Complex at(Complex s) const;
  int n_memories() const { return static_cast<int>(relaxations.size() + 2 * resonances.size()); }

  /// What the memories hold of the signal's work. Each has the same number of components, in a run.
  double energy(std::span<const double> memories) const;

  /// A trapezoidal step of twice this length is the first of these, and then the second with the length
  /// positive. So the second, with the length negative, undoes the first.
  void step_implicitly(double length, std::span<const double> signal, std::span<double> memories) const;
  void step_explicitly(double length, std::span<const double> signal, std::span<double> memories) const;
};

/// A filter under the trapezoidal rule, on the mean of the old and the new signal. Its output is `constant`
/// times that mean, plus `outputs` times the old memories.
struct SteppedFilter
{
  SteppedFilter(const Admittance &filter, double step);

  double constant;
  std::vector<double> outputs; ///< One for each memory.
  std::vector<double> gains;   ///< Likewise, as kernels/filters.h takes them.
};
} // namespace splitwave
