#include "simulation/advice.h"

#include "simulation/local_goal.h"

#include <splitwave/base/log.h>

namespace splitwave
{
namespace
{
/// Costs are in leapfrog steps. Every run has about this much set-up and output.
constexpr double overhead = 300;

/// An implicit step on ordinary cells, and the assembly before the first. Stiff cells only add to both.
constexpr double implicit_step = 6, assembly = 500;

constexpr double least_gain = 2;
} // namespace

void advise_on_integrator(const Case &run, const Layout &layout, Discretization &discretization,
                          const Clock &clock)
{
  // Local stepping can take the step of any of the others, at no more than its cost. A plugin's is not known.
  const bool is_implicit =
      run.integrator_name == "domain splitting" || run.integrator_name == "crank nicolson";
  if (!is_implicit && run.integrator_name != "leapfrog")
    return;
  const auto n_steps = static_cast<double>(clock.last_step);
  const double ours = overhead + (is_implicit ? assembly + implicit_step * n_steps : n_steps);

  local::Goal goal = local_goal(run, layout);
  goal.accurate_step = std::min(goal.accurate_step, run.step.value_or(HUGE_VAL));
  const local::Planner::Option other =
      local::Planner(discretization.space, run.physics, discretization.exchange, goal).cheapest();
  const double gain =
      ours / (overhead + other.cost / static_cast<double>(discretization.space.mesh.n_global));
  if (gain > least_gain)
    log::info("Sooner:     Integrator/Model = ", other.threshold < HUGE_VAL ? "local stepping" : "leapfrog",
              run.step && other.step < *run.step ? ", with Time/Step = auto," : "", " would finish about ",
              std::llround(gain), " times as soon");
}
} // namespace splitwave
