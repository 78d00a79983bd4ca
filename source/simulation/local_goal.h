#pragma once

#include "integrators/local/planner.h"

#include <splitwave/simulation/layout.h>

namespace splitwave
{
/// What a run asks of local stepping, by the rules of `choose_clock`.
local::Goal local_goal(const Case &run, const Layout &layout, double stored_step = 0);
} // namespace splitwave
