#pragma once

#include "physics/losses/admittance.h"

namespace splitwave
{
/// The share of the pressure that a wall of admittance Y sends back at normal incidence.
inline Complex reflection_of(Complex admittance)
{
  return (1.0 - admittance) / (1.0 + admittance);
}

/// The share of the energy that it takes from a diffuse field in 3D, by Paris' formula.
double diffuse_absorption(Complex admittance);

/// No locally reacting wall takes more. This one has Z = 1.567.
constexpr double most_absorption = 0.9512;

struct WallFit
{
  Admittance filter;
  double error = 0;
};

/// The fit aims for half of this error in the reflection, and takes more than four resonances only to reach
/// it.
constexpr double wall_accuracy = 1e-2;

/// The frequencies are positive and ascend. The error is the largest in the reflection. A reflection above 1
/// counts as one of 1 with the same phase.
WallFit fit_reflections(const std::vector<double> &frequencies, std::vector<Complex> reflections);

/// Finds a wall with this diffuse absorption, and with as little phase as causality allows. The error is the
/// largest in a coefficient.
WallFit fit_absorption(const std::vector<double> &bands, const std::vector<double> &coefficients);
} // namespace splitwave
