#include "simulation/checks/checks.h"

#include "simulation/checks/error_model.h"

#include <splitwave/base/parallel.h>

#include <iomanip>

namespace splitwave
{
namespace
{
/// Past this an estimate gets a warning, whose advice aims at the second.
constexpr double largest_error = 0.05, advised_error = 0.01;

constexpr double fewest_steps_per_period = 20;

/// A cell's longest edge counts as `degree` points.
constexpr double fewest_points_per_wavelength = 5;

/// The factor that brings an error down to the advised one.
double advised_scale(const std::function<double(double)> &error_at)
{
  double scale = 1;
  while (scale > 1e-3 && error_at(scale) > advised_error)
    scale *= 0.9;
  return scale;
}

std::string percent(double error)
{
  return error < 1e-4 ? "0.01% or less" : text(std::setprecision(error < 0.995 ? 2 : 3), 100 * error, '%');
}

void check_step(const Case &run, const Pitch &pitch, double tau, const ErrorModel *model, double error)
{
  const double steps = 1 / (tau * pitch.frequency);
  const bool is_coarse = steps<fewest_steps_per_period, is_wrong = error> largest_error;
  if (run.removes_dispersion || !(is_coarse || is_wrong))
    return;
  const double advised = is_wrong ? tau * advised_scale([&](double x) { return model->of_step(x * tau); })
                                  : 1 / (steps_per_period * pitch.frequency);
  log::warning(
      is_coarse ? text("The step is too coarse for the frequency ", pitch.frequency, ": a period has ",
                       rounded_down(steps), " steps. ")
                : "",
      is_wrong ? text("The step leaves an estimated error of ", percent(error), " at the end. ") : "",
      "Set Time/Step to ", rounded_down(advised),
      is_wrong ? ", or take that error out of the traces with Time/Dispersion = remove." : ".", pitch.origin);
}

void check_mesh(const Case &run, const Mesh &mesh, const Pitch &pitch, const ErrorModel *model, double error)
{
  struct Coarsest
  {
    double points;
    Position place;
  } coarsest{HUGE_VAL, {}};
  for (const Cell &cell : mesh.owned())
    if (const double points = std::sqrt(cell.kappa / cell.mass) / pitch.frequency * run.scheme.degree /
                              diameter(cell, mesh.dim);
        points < coarsest.points)
      coarsest = {points, centre(cell, mesh.dim)};
  coarsest =
      parallel::best(coarsest, [](const Coarsest &a, const Coarsest &b) { return a.points < b.points; });

  const bool is_coarse = coarsest.points<fewest_points_per_wavelength, is_wrong = error> largest_error;
  if (!is_coarse && !is_wrong)
    return;
  log::warning(is_coarse ? text("The mesh is too coarse for the frequency ", pitch.frequency, ": at ",
                                describe(coarsest.place, mesh.dim), " a wavelength has ",
                                rounded_down(coarsest.points), " points, and needs ",
                                fewest_points_per_wavelength, " or more. ")
                         : "",
               is_wrong ? text("The mesh leaves an estimated error of ", percent(error),
                               " at the end. Refine it to cells ", std::setprecision(2),
                               advised_scale([&](double x) { return model->of_mesh(x); }), " times as wide")
                        : "Refine it",
               ", or raise Discretization/Degree.", pitch.origin);
}
} // namespace

std::optional<ErrorEstimate> check_accuracy(const Case &run, const Mesh &mesh, const Lining &lining,
                                            const Pitch &pitch, double tau)
{
  if (pitch.frequency == 0)
    return std::nullopt;
  std::unique_ptr<ErrorModel> model;
  ErrorEstimate error;
  if (pitch.wavelet != nullptr)
  {
    model = std::make_unique<ErrorModel>(run, mesh, lining, *pitch.wavelet, pitch.frequency);
    error.mesh = model->of_mesh(1);
    if (run.integrator->frequency_map() != FrequencyMap::none)
      error.step = run.removes_dispersion ? model->of_cut_band(tau) : model->of_step(tau);
    log::info("Error:      an estimated ", percent(error.mesh), " from the mesh",
              error.step ? text(" and ", percent(*error.step), " from the step") : "", ", at the end");
  }
  check_step(run, pitch, tau, model.get(), error.step.value_or(0));
  check_mesh(run, mesh, pitch, model.get(), error.mesh);
  return model ? std::optional(error) : std::nullopt;
}
} // namespace splitwave
