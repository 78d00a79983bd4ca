#include "simulation/checks/error_model.h"

#include "simulation/dispersion/transforms.h"

#include "physics/placed.h"

#include <splitwave/base/parallel.h>

#include <algorithm>
#include <numbers>

namespace splitwave
{
namespace
{
using std::numbers::pi;

constexpr std::size_t n_directions = 16;

/// A simplex is narrower than its width in most places, so it has these shares of an interval's errors.
/// Measured: doc/accuracy.md tells how.
constexpr double share_of_phase = 0.22, share_of_value = 0.6;

/// Spread evenly, and then stretched like the mesh's box: in a duct, waves run along it.
std::vector<Position> directions_in(const Box &bounds, int dim)
{
  std::vector<Position> directions;
  for (std::size_t k = 0; k < n_directions; ++k)
  {
    const double share = (static_cast<double>(k) + 0.5) / n_directions, height = dim == 2 ? 0 : share;
    const double angle = dim == 2 ? pi * share : 2 * pi * std::numbers::phi * static_cast<double>(k);
    const double radius = std::sqrt(1 - height * height);
    Position direction{radius * std::cos(angle), radius * std::sin(angle), height};
    for (int axis = 0; axis < dim; ++axis)
      direction[axis] *= bounds.extent()[axis];
    directions.push_back(1 / norm(direction) * direction);
  }
  return directions;
}

std::vector<Position> directions_to_receivers(const Case &run, const Mesh &mesh, const Position &source)
{
  std::vector<Position> all, some;
  for (const Instance<Receiver> &receiver : run.receivers)
    for (const Position &point : placed_points(receiver, mesh))
      if (point != source)
        all.push_back(1 / norm(point - source) * (point - source));
  for (std::size_t k = 0; k < all.size(); k += 1 + all.size() / n_directions)
    some.push_back(all[k]);
  return some;
}

std::optional<Position> point_that_plays(const Wavelet &wavelet, const Physics &physics, const Mesh &mesh)
{
  for (const Instance<AnySource> &source : physics.sources)
    if (source.wavelet.get() == &wavelet && !source.model->points().empty())
      return placed_points(source, mesh).front().position;
  return std::nullopt;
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

double onset_of(const Wavelet &wavelet, double end)
{
  const WaveletSamples played(wavelet, {0, end});
  const auto is_loud = [half = played.peak() / 2](double value) { return std::abs(value) >= half; };
  return played.time(std::ranges::find_if(played.values, is_loud) - played.values.begin());
}

/// The norm of term n of exp(ix) over an interval this long. It is sqrt(2n + 1) j_n(radians / 2) up to the
/// peak of that, and then stays large.
double legendre_term(int n, double radians)
{
  const double x = std::min(radians / 2, n + 1.0);
  double term = std::exp(-x * x / (4 * n + 6));
  for (int k = 1; k <= n; ++k)
    term *= x / (2 * k + 1);
  return std::sqrt(2 * n + 1) * term;
}
} // namespace

ErrorModel::ErrorModel(const Case &run, const Mesh &mesh, const Lining &lining, const Wavelet &wavelet,
                       double frequency)
    : degree(run.scheme.degree), map(run.integrator->frequency_map()),
      spectrum(wavelet, std::max(run.end, dynamic_cast<const TimedWavelet *>(&wavelet) ? 8 / frequency : 0)),
      travel(run.end - onset_of(wavelet, run.end))
{
  const std::optional<Position> source = point_that_plays(wavelet, run.physics, mesh);
  is_cylindrical = source && mesh.dim == 2;
  for (const Instance<AnySource> &spread : run.physics.sources)
    if (spread.wavelet.get() == &wavelet && !source)
      muffled_above = frequency;
  std::vector<Position> directions;
  if (source && !lining.is_empty()) // Between walls, echoes come from everywhere.
    directions = directions_to_receivers(run, mesh, *source);
  if (directions.empty())
    directions = directions_in(mesh.bounds, mesh.dim);

  double sum = 0, measure = 0, slowest = HUGE_VAL, farthest = 0;
  for (const Cell &cell : mesh.owned())
  {
    if (lining.holds(centre(cell, mesh.dim)))
      continue;
    const double weight = Geometry(cell, mesh.dim).measure, speed = run.physics.typical_speed(cell, mesh.dim);
    for (const Position &direction : directions)
      sum += weight * std::pow(frequency * width_along(direction, cell, mesh.dim) / speed, 2 * degree);
    measure += weight * static_cast<double>(directions.size());
    slowest = std::min(slowest, speed);
    farthest = std::max(farthest, source ? norm(centre(cell, mesh.dim) - *source) : 0);
  }
  measure = parallel::sum(measure);
  crossing = measure > 0 ? std::pow(parallel::sum(sum) / measure, 0.5 / degree) / frequency : 0;

  // With a layer all round, no echo makes a path longer than the direct one.
  bool is_open = source.has_value();
  for (int side = 0; side < 2 * mesh.dim; ++side)
    is_open = is_open && lining.thickness(side) > 0;
  const double longest_path = is_open ? parallel::max(farthest) : norm(mesh.bounds.extent());
  if (!lining.is_empty())
    travel = std::min(travel, longest_path / parallel::min(slowest));
}

double ErrorModel::of_step(double tau) const
{
  const double divisor = map == FrequencyMap::sine ? 24 : 12;
  return mean([&](double omega) { return std::pow(omega * tau, 2) / divisor * omega * travel; });
}

double ErrorModel::of_cut_band(double tau) const
{
  return mean([&](double omega) { return omega > passband({map, tau}) ? 1 : 0; });
}

/// A wave's slope misses the polynomials by its Legendre term of the cells' degree, and half the square of
/// that is the error in its speed. Its value misses them by the next term.
double ErrorModel::of_mesh(double scale) const
{
  return mean(
      [&](double omega)
      {
        const double radians = omega * crossing * scale;
        const double phase = std::pow(legendre_term(degree, radians), 2) / 2 * omega * travel;
        return std::hypot(share_of_phase * phase, share_of_value * legendre_term(degree + 1, radians));
      });
}

double ErrorModel::mean(const std::function<double(double)> &error_at) const
{
  // A point in 2D radiates each frequency with the inverse of its root.
  const auto radiated = [&](double f)
  { return 1 / (is_cylindrical ? std::sqrt(1 + 2 * pi * f * travel) : std::hypot(1, f / muffled_above)); };
  // A wave whose phase is lost differs from the true one by the root of 2.
  const double error = spectrum.root_mean_square(
      [&](double f) { return radiated(f) * std::min(error_at(2 * pi * f), std::numbers::sqrt2); });
  return error > 0 ? error / spectrum.root_mean_square(radiated) : 0;
}
} // namespace splitwave
