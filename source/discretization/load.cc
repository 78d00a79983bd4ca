#include <splitwave/discretization/load.h>

#include "physics/placed.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>
#include <utility>

namespace splitwave
{
namespace
{
/// Each term of a Force is searched for every tile of the mesh, so more parts than this become one term.
constexpr int most_terms = 8;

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
std::vector<std::vector<Sample>> samples_by_boundary(const Space &space, const Physics &physics)
{
  std::vector<std::vector<Sample>> samples(physics.boundaries.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int face = 0; face <= space.dim; ++face)
    {
      const Cell &here = space.mesh.cells[cell];
      const Instance<AnyBoundary> *boundary = physics.boundary_on(here, face);
      if (boundary == nullptr)
        continue;
      const double of_value = here.is_dirichlet[face] ? space.dirichlet_penalty(cell, face) : 1;
      const double of_derivative = here.is_dirichlet[face] ? -here.kappa : 0;
      for (FacePoint &point : face_points(space, cell, face))
      {
        for (int i = 0; i < space.n; ++i)
          point.values[i] =
              point.measure * (of_value * point.values[i] + of_derivative * point.normal_derivatives[i]);
        samples[boundary - physics.boundaries.data()].push_back(
            {cell, point.position, std::move(point.values)});
      }
    }
  return samples;
}

std::vector<Sample> point_samples(const Space &space, const Locator &locator,
                                  const Instance<AnySource> &source)
{
  std::vector<Sample> samples;
  for (const auto &[position, amplitude] : placed_points(source, space.mesh))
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

bool may_act_anywhere(const Instance<AnySource> &source)
{
  return source.model->depends_on_time() && source.model->points().empty();
}

std::shared_ptr<SparseField> zero_on(int n, const std::vector<bool> &cells)
{
  auto field = std::make_shared<SparseField>(n);
  for (int cell = 0; cell < std::ssize(cells); ++cell)
    if (cells[cell])
      field->at(cell);
  return field;
}
} // namespace

Load::Load(const Space &space, const Physics &physics, const Locator &locator)
{
  std::vector<bool> is_loaded(space.mesh.n_cells());
  std::vector<std::vector<Sample>> on_boundary = samples_by_boundary(space, physics);
  for (std::size_t k = 0; k < on_boundary.size(); ++k)
  {
    const Instance<AnyBoundary> &boundary = physics.boundaries[k];
    if (boundary.model->depends_on_time())
      for (const Sample &sample : on_boundary[k])
        is_loaded[sample.cell] = true;
    add(*boundary.wavelet, boundary.model->depends_on_time(),
        [&space, &boundary, samples = std::move(on_boundary[k])](double t)
        {
          return add_up(space.n, samples, [&](const Position &x) { return finite_value(boundary, x, t); });
        });
  }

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
          [&](double)
          {
            return add_up(space.n, point_samples(space, locator, source),
                          [](const Position &) { return 1.0; });
          });

  // Most walls add nothing. All ranks must sum alike, or their copies of a cell would differ by rounding.
  std::vector<double> acts(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k)
    acts[k] = parts[k].constant && parts[k].constant->cells().empty() ? 0 : 1;
  parallel::max_each(acts);
  std::vector<Part> all = std::exchange(parts, {});
  for (std::size_t k = 0; k < all.size(); ++k)
    if (acts[k] > 0)
      parts.push_back(std::move(all[k]));
  if (std::ssize(parts) <= most_terms)
    return;

  for (const Part &part : parts)
    for (const int cell : part.constant ? part.constant->cells() : std::vector<int>())
      is_loaded[cell] = true;
  if (std::ranges::any_of(physics.sources, may_act_anywhere))
    is_loaded.assign(is_loaded.size(), true);
  empty_sum = zero_on(space.n, is_loaded);
}

void Load::add(const Wavelet &wavelet, bool depends_on_time, Integral integral)
{
  if (depends_on_time)
    parts.push_back({&wavelet, nullptr, std::move(integral)});
  else
    parts.push_back({&wavelet, std::make_shared<SparseField>(integral(0)), nullptr});
}

std::vector<const Wavelet *> Load::wavelets() const
{
  std::vector<const Wavelet *> all(parts.size());
  std::ranges::transform(parts, all.begin(), &Part::wavelet);
  return all;
}

void Load::substitute(const std::function<Signal(const Wavelet &)> &signal_for)
{
  for (Part &part : parts)
    part.substitute = signal_for(*part.wavelet);
}

Force Load::at(double t) const
{
  Force force;
  const auto sum = empty_sum ? std::make_shared<SparseField>(*empty_sum) : nullptr;
  for (const Part &part : parts)
    if (const double factor = part.substitute ? part.substitute(t) : part.wavelet->at(t); factor != 0)
    {
      const auto field = part.constant ? part.constant : std::make_shared<SparseField>(part.integral(t));
      if (sum)
        sum->add(factor, *field);
      else
        force.add(factor, field);
    }
  return sum ? force.add(1, sum) : force;
}
} // namespace splitwave
