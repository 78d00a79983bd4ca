#include <splitwave/simulation/step_choice.h>

#include "simulation/checks/checks.h"
#include "simulation/local_goal.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

namespace splitwave
{
namespace
{
using Bound = std::pair<double, std::string>;

/// With the dispersion removed, in a period at the top of the band. With fewer, the steps past the end would
/// take back most of the gain.
constexpr double steps_per_top_period = 5;

std::vector<Bound> accuracy_bounds(const Case &run, const Layout &layout, double top)
{
  if (top > 0)
    return {
        {1 / (steps_per_top_period * top), text("the wavelets' band, which ends at ", rounded_down(top))}};
  std::vector<Bound> bounds{{layout.ordinary_step, "the mesh's ordinary cells, such as the cell at " +
                                                       describe(layout.ordinary_place, run.dim)}};
  if (const double frequency = run.physics.frequency(); frequency > 0)
    bounds.emplace_back(1 / (steps_per_period * frequency), text("the wavelet's frequency, ", frequency));
  return bounds;
}
} // namespace

local::Goal local_goal(const Case &run, const Layout &layout, double stored_step)
{
  return {run.end, std::ranges::min(accuracy_bounds(run, layout, 0)).first, run.step, stored_step};
}

Clock choose_clock(const Case &run, const Layout &layout, const StepLimit &limit, double top)
{
  std::vector<Bound> bounds{{limit.safe, limit.cause}};
  // The dispersion on treated cells is not removed exactly, so they get the step that would keep it.
  if (run.integrator->is_implicit() || !layout.treated.empty())
    std::ranges::move(accuracy_bounds(run, layout, layout.treats_cells ? 0 : top),
                      std::back_inserter(bounds));
  const auto [automatic, cause] = *std::min_element(bounds.begin(), bounds.end());
  if (run.step)
    return Clock::between(0, 0, run.end, *run.step);

  if (!(run.end / automatic <= limits::steps))
    throw InputError(run.place("Time", "End"), ": a step of ", automatic, " is set by ", cause,
                     ". That makes ", run.end / automatic, " steps, past the limit of ", limits::steps, '.');
  log::info("The step is set by ", cause, '.');
  return Clock::between(0, 0, run.end, rounded_down(automatic)); // Rounding hides what the ranks' order adds.
}

std::optional<ErrorEstimate> warn_of_risks(const Case &run, const Mesh &mesh, const StepLimit &limit,
                                           double tau, bool resumes)
{
  if (tau > limit.estimated)
    log::warning("The step ", tau, " is past the estimated limit of ", rounded_down(limit.estimated),
                 ", so the run may be unstable. It is set by ", limit.cause, ". ",
                 run.integrator->remedy(tau));

  const Lining lining(*run.physics.layer, mesh.bounds, mesh.dim);
  Drive drive(run, mesh, lining);
  if (resumes) // It starts from the stored state.
    drive.initial_u.in_layer = drive.initial_v.in_layer = 0;
  check_motion(run, drive);
  const std::optional<ErrorEstimate> error =
      check_accuracy(run, mesh, lining, check_wavelets(run, drive), tau);
  check_places(run, mesh, lining, drive);
  check_layer(run, mesh, lining, drive);
  return error;
}
} // namespace splitwave
