#pragma once

#include <splitwave/simulation/case.h>
#include <splitwave/simulation/simulation.h>

namespace splitwave
{
/// Collective. Fires the shots of a case, which `typed` describes, on groups of ranks.
void run_survey(std::unique_ptr<Case> run, Section typed, const RunOptions &options);
} // namespace splitwave
