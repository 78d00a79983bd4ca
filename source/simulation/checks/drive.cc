#include "simulation/checks/checks.h"

#include "physics/wavelet/samples.h"

#include <splitwave/base/parallel.h>
#include <splitwave/discretization/quadrature.h>

#include <algorithm>
#include <numbers>

namespace splitwave
{
namespace
{
/// Samples values at the points where the load integrates them, or at fewer if they change in time.
class Gauge
{
public:
  Gauge(const Case &run, const Lining &lining) : end(run.end), lining(lining) {}

  void read(const Data &data, const Cell &cell, const Rule &rule, int n_times, Strength &strength) const
  {
    for (const Barycentric &lambda : rule.points)
    {
      const Position x = point_at(cell, lambda);
      double size = 0;
      if (data.depends_on_time())
        for (int k = 0; k < n_times; ++k)
          size = std::max(size, magnitude(data, x, end * (k + std::numbers::phi - 1) / n_times));
      else
        size = magnitude(data, x, 0);
      strength.take(size, x, lining);
    }
  }

private:
  /// A value that fails is the run's to report, if it meets that point and time.
  static double magnitude(const Data &data, const Position &x, double t)
  {
    try
    {
      return std::abs(data.value_at(x, t));
    }
    catch (const std::exception &)
    {
      return 0;
    }
  }

  double end;
  const Lining &lining;
};

void take_largest(std::vector<Strength> &strengths)
{
  std::vector<double> values;
  for (const Strength &strength : strengths)
    values.insert(values.end(), {strength.anywhere, strength.in_layer});
  parallel::max_each(values);
  for (std::size_t k = 0; k < strengths.size(); ++k)
    strengths[k] = {values[2 * k], values[2 * k + 1]};
}

std::vector<Strength> boundary_strengths(const Case &run, const Mesh &mesh, const Gauge &gauge)
{
  const Rule fine = simplex_rule(mesh.dim - 1, 2 * run.scheme.degree + 4),
             coarse = simplex_rule(mesh.dim - 1, 1);
  std::vector<Strength> strengths(run.physics.boundaries.size());
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= mesh.dim; ++face)
      if (const Instance<AnyBoundary> *boundary = run.physics.boundary_on(cell, face))
        gauge.read(*boundary->model, cell, on_face(boundary->model->depends_on_time() ? coarse : fine, face),
                   64, strengths[boundary - run.physics.boundaries.data()]);
  take_largest(strengths);
  return strengths;
}

std::vector<Strength> source_strengths(const Case &run, const Mesh &mesh, const Gauge &gauge,
                                       const Rule &fine)
{
  const Rule coarse = simplex_rule(mesh.dim, 1);
  std::vector<Strength> strengths;
  for (const Instance<AnySource> &source : run.physics.sources)
  {
    Strength &strength = strengths.emplace_back();
    const std::vector<PointForce> points = source.model->points();
    for (const PointForce &point : points)
      strength.anywhere = std::max(strength.anywhere, std::abs(point.amplitude));
    if (points.empty())
      for (const Cell &cell : mesh.owned())
        gauge.read(*source.model, cell, source.model->depends_on_time() ? coarse : fine, 16, strength);
  }
  take_largest(strengths);
  return strengths;
}

/// A constant is no wave, so it does not count as lying in the layer.
Strength initial_strength(const Formula &formula, const Mesh &mesh, const Lining &lining, const Rule &rule)
{
  if (!formula.depends_on_space())
    return {std::abs(formula({})), 0};
  Strength strength;
  for (const Cell &cell : mesh.owned())
  {
    if (lining.is_empty() && strength.anywhere > 0) // Nothing more will be asked of it.
      break;
    for (const Barycentric &lambda : rule.points)
    {
      const Position x = point_at(cell, lambda);
      strength.take(std::abs(formula(x)), x, lining);
    }
  }
  return {parallel::max(strength.anywhere), parallel::max(strength.in_layer)};
}
} // namespace

void Strength::take(double size, const Position &x, const Lining &lining)
{
  anywhere = std::max(anywhere, size);
  if (size > in_layer && lining.holds(x))
    in_layer = size;
}

Drive::Drive(const Case &run, const Mesh &mesh, const Lining &lining)
{
  const Gauge gauge(run, lining);
  const Rule rule = simplex_rule(mesh.dim, 2 * run.scheme.degree + 2);
  initial_u = initial_strength(run.initial_u, mesh, lining, rule);
  initial_v = initial_strength(run.initial_v, mesh, lining, rule);
  boundaries = boundary_strengths(run, mesh, gauge);
  sources = source_strengths(run, mesh, gauge, rule);
}

bool is_driven(const Cell &cell, int face, const Physics &physics, const Drive &drive)
{
  const Instance<AnyBoundary> *boundary = physics.boundary_on(cell, face);
  return boundary != nullptr && drive.boundaries[boundary - physics.boundaries.data()].anywhere > 0;
}

void check_motion(const Case &run, const Drive &drive)
{
  bool moves = !drive.starts_at_rest();
  bool was_meant_to = run.initial_u.depends_on_space() || run.initial_v.depends_on_space();
  Findings without_value;
  for_each_data(run.physics, drive,
                [&]<class Kind>(const Instance<Kind> &data, const Strength &strength)
                {
                  if (may_act(data, strength))
                  {
                    moves = true;
                    return;
                  }
                  if constexpr (std::is_same_v<Kind, AnySource>)
                  {
                    if (!data.model->points().empty()) // An amplitude of 0 mutes it on purpose.
                      return;
                    was_meant_to = true;
                  }
                  if (WaveletSamples(*data.wavelet, {0, run.end}).variation() > 0)
                    without_value.add(data.place,
                                      ": its wavelet has no effect, since it multiplies a value of 0. ",
                                      "Set a Value that is not 0 there, in a model that takes one.");
                });
  without_value.warn();
  if (was_meant_to && !moves)
    log::warning(
        "Nothing ever moves: the initial values, the sources and the boundary values are 0 all over ",
        "the mesh, and so is every result. Give one of them a value, in the mesh's coordinates.");
}
} // namespace splitwave
