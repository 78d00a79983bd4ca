#include "discretization/losses.h"

#include "discretization/layer_force.h"
#include "discretization/loss_force.h"
#include "physics/losses/loss_model.h"

#include <splitwave/base/parallel.h>

namespace splitwave
{
std::shared_ptr<Losses> Losses::of(const Space &space, const Physics &physics)
{
  return physics.losses && physics.losses->is_present() ? std::make_shared<Losses>(space, physics) : nullptr;
}

Losses::Losses(const Space &space, const Physics &physics) : space(space), physics(physics)
{
  for (const Cell &cell : space.mesh.cells)
    losses.push_back(physics.losses->loss_in(cell, physics));
}

std::vector<Losses::Port> Losses::ports(int cell) const
{
  const LossModel &model = *physics.losses;
  const Cell &here = space.mesh.cells[cell];
  std::vector<Port> found;
  double nominal_mass = here.mass;
  if (losses[cell] > 0)
  {
    const MediumFit &medium = model.medium_in(here, physics);
    found.push_back({Port::volume, std::pow(space.scale(cell), -2), medium.filter(losses[cell])});
    nominal_mass /= medium.mass(losses[cell]);
  }
  for (int face = 0; face <= space.dim; ++face)
    if (const Admittance *wall = model.wall_on(here, face, physics))
    {
      const double mass = nominal_mass * space.mass.ratio_at(cell, face_centre(here, space.dim, face));
      found.push_back(
          {face, Geometry(here, space.dim).face_measure(face) * std::sqrt(mass * here.kappa), *wall});
    }
  return found;
}

int Losses::kind(int cell) const
{
  constexpr int several = 5;
  int walls = 0;
  for (int face = 0; face <= space.dim; ++face)
    if (physics.losses->wall_on(space.mesh.cells[cell], face, physics) != nullptr)
      walls = walls == 0 ? 1 + face : several;
  return 2 * walls + (losses[cell] > 0 ? 1 : 0);
}

void Losses::prepare(Discretization &system, double step, const Field &v, bool lags)
{
  if (steps)
    system.damping = Damping(space, physics);
  const std::vector<double> traces = BasisMatrices(space.dim, space.scheme.degree).traces;
  const std::size_t per_face = traces.size() / (space.dim + 1);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (const auto &[face, weight, filter] : ports(cell))
      if (const double constant = SteppedFilter(filter, step).constant; face == Port::volume)
        system.damping.add_uniform(cell, constant);
      else
        system.damping.add_on_face(cell, {face, constant * weight * std::pow(space.scale(cell), 2)},
                                   std::span(traces).subspan(face * per_face, per_face));

  system.stiffness.batched().visit(
      [&]<class Real>(const BatchedStiffness<Real> &stiffness)
      {
        auto made = std::make_unique<LossForce<Real>>(stiffness, *this, step, lags, restored, v);
        if (system.layer)
          filters_of<Real>(*system.layer).stretch_too(made->filters);
        steps = std::move(made);
      });
  restored = {};
}

std::vector<Losses::Record> Losses::records(const Field &v) const
{
  std::vector<Record> all(space.mesh.n_owned);
  steps->visit_records(v, [&](int cell, const std::vector<Port> &, std::span<const double> record)
                       { all[cell].assign(record.begin(), record.end()); });
  return all;
}

double Losses::energy(const Field &v) const
{
  const int n_trace = kernels::n_polynomials(space.dim - 1, space.scheme.degree);
  double sum = 0;
  steps->visit_records(v,
                       [&](int cell, const std::vector<Port> &own, std::span<double> record)
                       {
                         for (const auto &[face, weight, filter] : own)
                         {
                           const int size = filter.n_memories() * (face == Port::volume ? space.n : n_trace);
                           for (int at = 0; at < size && face == Port::volume; at += space.n)
                             space.mass.multiply_upper(cell, cell + 1, &record[at]);
                           sum += weight * filter.energy(record.first(size));
                           record = record.subspan(size);
                         }
                       });
  return parallel::sum(sum);
}
} // namespace splitwave
