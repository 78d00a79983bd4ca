#pragma once

#include <splitwave/simulation/clock.h>
#include <splitwave/simulation/error_estimate.h>
#include <splitwave/simulation/layout.h>

namespace splitwave
{
/// The clock of a run from t = 0. Logs what set the step. `top` is the frequency at which the wavelets' band
/// ends, if the dispersion is removed.
Clock choose_clock(const Case &run, const Layout &layout, const StepLimit &limit, double top = 0);

/// Collective. Warns of a step past the limit, and of a case that will not do what was meant. Returns the
/// estimated error, if a frequency is known.
std::optional<ErrorEstimate> warn_of_risks(const Case &run, const Mesh &mesh, const StepLimit &limit,
                                           double tau, bool resumes = false);
} // namespace splitwave
