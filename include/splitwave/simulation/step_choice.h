#pragma once

#include <splitwave/simulation/clock.h>
#include <splitwave/simulation/layout.h>

namespace splitwave
{
/// The clock of a run from t = 0. Logs what set the step.
Clock choose_clock(const Case &run, const Layout &layout, const StepLimit &limit);

/// Collective. Warns if the step is past the limit, or if it or the mesh is too coarse for the wavelets.
void warn_of_risks(const Case &run, const Mesh &mesh, const StepLimit &limit, double tau);
} // namespace splitwave
