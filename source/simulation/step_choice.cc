#include <splitwave/simulation/step_choice.h>

#include "simulation/checks/checks.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

namespace splitwave
{
namespace
{
/// Crank-Nicolson's phase then lags by under 0.1%.
constexpr double steps_per_period = 60;

constexpr double fewest_steps_per_period = 20;

/// A cell's longest edge counts as `degree` points.
constexpr double fewest_points_per_wavelength = 5;

void check_resolution(const Case &run, const Mesh &mesh, const Pitch &pitch, double tau)
{
  const double frequency = pitch.frequency;
  if (tau * frequency * fewest_steps_per_period > 1)
    log::warning("The step is too coarse for the frequency ", frequency, ": a period has ",
                 rounded_down(1 / (tau * frequency)), " steps. Set Time/Step to ",
                 rounded_down(1 / (steps_per_period * frequency)), '.', pitch.origin);

  struct Coarsest
  {
    double points;
    Position place;
  } coarsest{HUGE_VAL, {}};
  for (const Cell &cell : mesh.owned())
    if (const double points =
            std::sqrt(cell.kappa / cell.mass) / frequency * run.scheme.degree / diameter(cell, mesh.dim);
        points < coarsest.points)
      coarsest = {points, centre(cell, mesh.dim)};
  coarsest =
      parallel::best(coarsest, [](const Coarsest &a, const Coarsest &b) { return a.points < b.points; });
  if (coarsest.points < fewest_points_per_wavelength)
    log::warning("The mesh is too coarse for the frequency ", frequency, ": at ",
                 describe(coarsest.place, mesh.dim), " a wavelength has ", rounded_down(coarsest.points),
                 " points, and needs ", fewest_points_per_wavelength,
                 " or more. Refine it, or raise Discretization/Degree.", pitch.origin);
}
} // namespace

Clock choose_clock(const Case &run, const Layout &layout, const StepLimit &limit)
{
  std::vector<std::pair<double, std::string>> bounds{{limit.safe, limit.cause}};
  if (run.integrator->is_implicit())
  {
    bounds.emplace_back(layout.ordinary_step, "the mesh's ordinary cells, such as the cell at " +
                                                  describe(layout.ordinary_place, run.dim));
    if (const double frequency = run.physics.frequency(); frequency > 0)
      bounds.emplace_back(1 / (steps_per_period * frequency), text("the wavelet's frequency, ", frequency));
  }
  const auto [automatic, cause] = *std::min_element(bounds.begin(), bounds.end());
  if (run.step)
    return Clock::between(0, 0, run.end, *run.step);

  if (!(run.end / automatic <= limits::steps))
    throw InputError(run.place("Time", "End"), ": a step of ", automatic, " is set by ", cause,
                     ". That makes ", run.end / automatic, " steps, past the limit of ", limits::steps, '.');
  log::info("The step is set by ", cause, '.');
  return Clock::between(0, 0, run.end, rounded_down(automatic)); // Rounding hides what the ranks' order adds.
}

void warn_of_risks(const Case &run, const Mesh &mesh, const StepLimit &limit, double tau, bool resumes)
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
  if (const Pitch pitch = check_wavelets(run, drive); pitch.frequency > 0)
    check_resolution(run, mesh, pitch, tau);
  check_places(run, mesh, lining, drive);
  check_layer(run, mesh, lining, drive);
}
} // namespace splitwave
