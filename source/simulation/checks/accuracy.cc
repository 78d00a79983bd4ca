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

/// Sentences for the warning, or none.
std::string step_fault(const Case &run, const Pitch &pitch, double tau, const ErrorModel *model, double error)
{
  if (run.removes_dispersion)
    return "";
  std::string fault;
  if (const double steps = 1 / (tau * pitch.frequency); steps < fewest_steps_per_period)
    fault = text(" The step is too coarse for the frequency ", pitch.frequency, ": a period has ",
                 rounded_down(steps), " steps.");
  if (error > largest_error)
    return text(fault, " The step leaves an estimated error of ", percent(error),
                " at the end. Set Time/Step to ",
                rounded_down(tau * advised_scale([&](double x) { return model->of_step(x * tau); })),
                ", or take that error out of the traces with Time/Dispersion = remove.");
  return fault.empty()
             ? ""
             : text(fault, " Set Time/Step to ", rounded_down(1 / (steps_per_period * pitch.frequency)), '.');
}

/// Collective. Likewise.
std::string mesh_fault(const Case &run, const Mesh &mesh, const Pitch &pitch, const ErrorModel *model,
                       double error)
{
  struct Coarsest
  {
    double points;
    Position place;
  } coarsest{HUGE_VAL, {}};
  for (const Cell &cell : mesh.owned())
    if (const double points = run.physics.typical_speed(cell, mesh.dim) / pitch.frequency *
                              run.scheme.degree / diameter(cell, mesh.dim);
        points < coarsest.points)
      coarsest = {points, centre(cell, mesh.dim)};
  coarsest =
      parallel::best(coarsest, [](const Coarsest &a, const Coarsest &b) { return a.points < b.points; });

  std::string fault;
  if (coarsest.points < fewest_points_per_wavelength)
    fault = text(" The mesh is too coarse for the frequency ", pitch.frequency, ": at ",
                 describe(coarsest.place, mesh.dim), " a wavelength has ", rounded_down(coarsest.points),
                 " points, and needs ", fewest_points_per_wavelength, " or more.");
  if (error > largest_error)
    return text(fault, " The mesh leaves an estimated error of ", percent(error),
                " at the end. Refine it to cells ", std::setprecision(2),
                advised_scale([&](double x) { return model->of_mesh(x); }),
                " times as wide, or raise Discretization/Degree.");
  return fault.empty() ? "" : fault + " Refine it, or raise Discretization/Degree.";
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
  if (const std::string faults = mesh_fault(run, mesh, pitch, model.get(), error.mesh) +
                                 step_fault(run, pitch, tau, model.get(), error.step.value_or(0));
      !faults.empty())
    log::warning(trimmed(faults), pitch.origin);
  return model ? std::optional(error) : std::nullopt;
}
} // namespace splitwave
