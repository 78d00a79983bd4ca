#pragma once

#include <splitwave/simulation/clock.h>
#include <splitwave/simulation/layout.h>

namespace splitwave
{
/// The clock of a run from t = 0. Logs what set the step.
Clock choose_clock(const Case &run, const Layout &layout, const StepLimit &limit);

/// Collective. Warns of a step past the limit, and of a case that will not do what was meant.
void warn_of_risks(const Case &run, const Mesh &mesh, const StepLimit &limit, double tau,
                   bool resumes = false);
} // namespace splitwave
