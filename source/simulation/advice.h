#pragma once

#include <splitwave/simulation/clock.h>
#include <splitwave/simulation/layout.h>

namespace splitwave
{
/// Collective. Adds a line to the plan if another integrator would finish more than twice as soon.
void advise_on_integrator(const Case &run, const Layout &layout, Discretization &discretization,
                          const Clock &clock);
} // namespace splitwave
