#include <splitwave/discretization/load.h>

#include <splitwave/base/errors.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// A point at which data enter b, and what a value of 1 there adds to its cell.
struct Sample
{
  int cell;
  Position position;
  std::vector<double> response;
};

template <class Kind>
double finite_value(const Instance<Kind> &data, const Position &x, double t)
{
  const double value = data.model->value_at(x, t);
  if (!std::isfinite(value))
    throw InputError(data.place, " gives ", value, " at ", describe(x, 3), ", t = ", t,
                     ". It must be finite.");
  return value;
}

template <class Value>
SparseField add_up(int n, const std::vector<Sample> &samples, const Value &value_at)
{
  SparseField field(n);
  for (const Sample &sample : samples)
    if (const double value = value_at(sample.position); value != 0)
      kernels::add_scaled(n, value, sample.response.data(), field.at(sample.cell));
  return field;
}

/// For g psi on a Neumann face, and for G(g) = g (sigma psi - kappa dpsi/dn) on a Dirichlet one.
std::vector<Sample> boundary_samples(const Space &space, const Physics &physics,
                                     const Instance<AnyBoundary> &boundary)
{
  std::vector<Sample> samples;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int face = 0; face <= space.dim; ++face)
    {
      const Cell &here = space.mesh.cells[cell];
      if (physics.boundary_on(here, face) != &boundary)
        continue;
      const double of_value = here.is_dirichlet[face] ? space.dirichlet_penalty(cell, face) : 1;
      const double of_derivative = here.is_dirichlet[face] ? -here.kappa : 0;
      for (FacePoint &point : face_points(space, cell, face))
      {
        for (int i = 0; i < space.n; ++i)
          point.values[i] =
              point.measure * (of_value * point.values[i] + of_derivative * point.normal_derivatives[i]);
        samples.push_back({cell, point.position, std::move(point.values)});
      }
    }
  return samples;
}

std::vector<Sample> point_samples(const Space &space, const Locator &locator,
                                  const Instance<AnySource> &source)
{
  std::vector<Sample> samples;
  for (const auto &[position, amplitude] : source.model->points())
  {
    const std::vector<std::vector<Hit>> hits = locator.share_out({position}, source.place);
    for (const Hit &hit : hits.front())
      samples.push_back({hit.cell, position, space.values(hit.cell, hit.lambda, amplitude * hit.weight)});
  }
  std::stable_sort(samples.begin(), samples.end(),
                   [](const Sample &a, const Sample &b) { return a.cell < b.cell; });
  return samples;
}

SparseField integrate_source(const Space &space, const CellIntegrals &integrals, const Function &f)
{
  SparseField field(space.n);
  std::vector<double> values(space.n);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
  {
    integrals.test(cell, f, values.data());
    if (std::count(values.begin(), values.end(), 0) < space.n)
      std::copy(values.begin(), values.end(), field.at(cell));
  }
  return field;
}
} // namespace

Load::Load(const Space &space, const Physics &physics, const Locator &locator)
{
  for (const Instance<AnyBoundary> &boundary : physics.boundaries)
    add(*boundary.wavelet, boundary.model->depends_on_time(),
        [&space, &boundary, samples = boundary_samples(space, physics, boundary)](double t) {
          return add_up(space.n, samples, [&](const Position &x) { return finite_value(boundary, x, t); });
        });

  for (const Instance<AnySource> &source : physics.sources)
    if (source.model->points().empty())
      add(*source.wavelet, source.model->depends_on_time(),
          [&space, &source, integrals = CellIntegrals(space)](double t)
          {
            return integrate_source(space, integrals,
                                    [&](const Position &x) { return finite_value(source, x, t); });
          });
    else
      add(*source.wavelet, false,
          [&](double) {
            return add_up(space.n, point_samples(space, locator, source),
                          [](const Position &) { return 1.0; });
          });
}

void Load::add(const Wavelet &wavelet, bool depends_on_time, Integral integral)
{
  if (depends_on_time)
    parts.push_back({&wavelet, nullptr, std::move(integral)});
  else
    parts.push_back({&wavelet, std::make_shared<SparseField>(integral(0)), nullptr});
}

Force Load::at(double t) const
{
  Force force;
  for (const Part &part : parts)
    if (const double factor = part.wavelet->at(t); factor != 0)
      force.add(factor, part.constant ? part.constant : std::make_shared<SparseField>(part.integral(t)));
  return force;
}
} // namespace splitwave
