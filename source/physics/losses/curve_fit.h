#pragma once

#include "physics/losses/admittance.h"

#include <array>
#include <functional>

namespace splitwave
{
struct Unknown
{
  double value;
  double lowest;
  double highest;
};

/// The parts of the error at one sample, whose squares are summed.
using Misfit = std::array<double, 3>;

/// A complex function of some unknowns, which should come close to something at each of its samples.
struct Curve
{
  std::size_t n_samples;

  /// Sets the value at each sample, and its derivatives by all unknowns, sample after sample.
  std::function<void(const std::vector<Unknown> &, Complex *values, Complex *derivatives)> evaluate;

  std::function<Misfit(std::size_t sample, Complex value)> misfit;
};

/// Takes up to this many steps of Levenberg and Marquardt within the bounds, and returns the sum of squares.
double refine(const Curve &curve, std::vector<Unknown> &unknowns, int n_steps);

/// From `first` to `last`, with equal ratios.
std::vector<double> geometric_series(double first, double last, int count);
} // namespace splitwave
