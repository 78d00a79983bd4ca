#include "simulation/checks/checks.h"

#include "physics/wavelet/spectrum.h"
#include "simulation/dispersion/transforms.h"

#include <splitwave/base/parallel.h>

#include <algorithm>
#include <iomanip>
#include <numbers>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// Past this an estimate gets a warning, whose advice aims at the second.
constexpr double largest_error = 0.05, advised_error = 0.01;

constexpr double fewest_steps_per_period = 20;

/// A cell's longest edge counts as `degree` points.
constexpr double fewest_points_per_wavelength = 5;

/// Spread evenly, and then stretched like the mesh's box: in a duct, waves run along it.
std::vector<Position> directions_in(const Box &bounds, int dim)
{
  constexpr int count = 16;
  std::vector<Position> directions;
  for (int k = 0; k < count; ++k)
  {
    const double share = (k + 0.5) / count, height = dim == 2 ? 0 : share;
    const double angle = dim == 2 ? pi * share : 2 * pi * std::numbers::phi * k;
    const double radius = std::sqrt(1 - height * height);
    Position direction{radius * std::cos(angle), radius * std::sin(angle), height};
    for (int axis = 0; axis < dim; ++axis)
      direction[axis] *= bounds.extent()[axis];
    directions.push_back(1 / norm(direction) * direction);
  }
  return directions;
}

double width_along(const Position &direction, const Cell &cell, int dim)
{
  double lowest = 0, highest = 0;
  for (int corner = 1; corner <= dim; ++corner)
  {
    const double place = dot(cell.corners[corner] - cell.corners[0], direction);
    lowest = std::min(lowest, place);
    highest = std::max(highest, place);
  }
  return highest - lowest;
}

/// The errors of a wavelet that travels until the end, or until it must have reached the layer.
class ErrorModel
{
public:
  /// Collective.
  ErrorModel(const Case &run, const Mesh &mesh, const Lining &lining, const Wavelet &wavelet,
             double frequency)
      : degree(run.scheme.degree), map(run.integrator->frequency_map()),
        spectrum(wavelet, std::max(run.end, dynamic_cast<const TimedWavelet *>(&wavelet) ? 8 / frequency : 0))
  {
    const std::vector<Position> directions = directions_in(mesh.bounds, mesh.dim);
    double sum = 0, measure = 0, slowest = HUGE_VAL;
    for (const Cell &cell : mesh.owned())
    {
      if (lining.holds(centre(cell, mesh.dim)))
        continue;
      const double weight = Geometry(cell, mesh.dim).measure, speed = std::sqrt(cell.kappa / cell.mass);
      for (const Position &direction : directions)
        sum += weight * std::pow(frequency * width_along(direction, cell, mesh.dim) / speed, 2 * degree);
      measure += weight * static_cast<double>(directions.size());
      slowest = std::min(slowest, speed);
    }
    measure = parallel::sum(measure);
    crossing = measure > 0 ? std::pow(parallel::sum(sum) / measure, 0.5 / degree) / frequency : 0;

    const WaveletSamples played(wavelet, {0, run.end});
    const auto onset = std::ranges::find_if(played.values, [half = played.peak() / 2](double value)
                                            { return std::abs(value) >= half; });
    travel = run.end - played.time(onset - played.values.begin());
    if (!lining.is_empty())
      travel = std::min(travel, norm(mesh.bounds.extent()) / parallel::min(slowest));
  }

  /// A second-order step moves a frequency by (omega tau)^2 / 24, or by twice that.
  double of_step(double tau) const
  {
    const double divisor = map == FrequencyMap::sine ? 24 : 12;
    return mean([&](double omega) { return std::pow(omega * tau, 2) / divisor * omega * travel; });
  }

  /// With the dispersion removed, the step only cuts the band.
  double of_cut_band(double tau) const
  {
    return mean([&](double omega) { return omega > passband({map, tau}) ? 1 : 0; });
  }

  /// With cells `scale` times as large. A wave's slope misses the polynomials by its Legendre term of the
  /// cells' degree, whose square is the error in its speed. Its value misses them by the next term.
  double of_mesh(double scale) const
  {
    return mean(
        [&](double omega)
        {
          const double radians = omega * crossing * scale;
          const double phase = std::pow(legendre_term(degree, radians), 2) / 2 * omega * travel;
          return std::hypot(share_of_intervals * phase, legendre_term(degree + 1, radians));
        });
  }

private:
  /// A simplex is narrower than its width in most places. Measured: doc/accuracy.md tells how.
  static constexpr double share_of_intervals = 0.5;

  /// The norm of term n of exp(ix) over an interval this long. It is sqrt(2n + 1) j_n(radians / 2) up to the
  /// peak of that, and then stays large.
  static double legendre_term(int n, double radians)
  {
    const double x = std::min(radians / 2, n + 1.0);
    double term = std::exp(-x * x / (4 * n + 6));
    for (int k = 1; k <= n; ++k)
      term *= x / (2 * k + 1);
    return std::sqrt(2 * n + 1) * term;
  }

  /// A wave whose phase is lost differs from the true one by the root of 2.
  double mean(const std::function<double(double)> &error_at) const
  {
    return spectrum.root_mean_square([&](double frequency)
                                     { return std::min(error_at(2 * pi * frequency), std::numbers::sqrt2); });
  }

  int degree;
  FrequencyMap map;
  WaveletSpectrum spectrum;
  double crossing = 0; ///< The time in which a wave crosses a cell, in the mean that the error takes.
  double travel = 0;
};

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
