#include "integrators/local/local_stepping.h"

#include "discretization/layer_force.h"

#include <splitwave/base/parallel.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
namespace
{
/// On this rank.
double kinetic_energy(const Space &space, const Field &v)
{
  return (kernels::dot(space.n_owned_values(), v.data(), v.data()) +
          space.mass.excess_square(space.mesh.n_owned, v.data())) /
         2;
}

/// The part of the layer's force that its flux makes.
Field force_of_flux(const Discretization &system)
{
  Field force(system.space.n_owned_values());
  system.stiffness.batched().visit(
      [&]<class Real>(const BatchedStiffness<Real> &stiffness)
      {
        const LayerFilters<Real> &layer = filters_of<Real>(*system.layer);
        const kernels::RowVector<Real> zeros(system.space.n);
        const double factor = -layer.unit.size() * stiffness.conductance();
        stiffness.sweep(
            stiffness.duties_up_to(stiffness.batches.n_owned()), [&](int) { return zeros.data(); },
            &layer.flux, [&](int batch, const auto *divergence, const auto *)
            { stiffness.scatter_tested(batch, divergence, factor, force); });
      });
  return force;
}
} // namespace

local::Placement &LocalStepping::place(Mesh &mesh, const Scheme &scheme, const Physics &physics,
                                       const local::Goal &goal)
{
  stored_step = goal.stored_step;
  return placement.emplace(mesh, scheme, physics, goal);
}

StepLimit LocalStepping::limit(Discretization &discretization)
{
  const std::optional<LeapfrogLimit> &of_untreated = placement->limit();
  return of_untreated ? adopt(*of_untreated, "the untreated cells", discretization)
                      : Leapfrog::limit(discretization);
}

std::string LocalStepping::remedy(double) const
{
  return "Local stepping treats the cells that the step needs, so raise Discretization/Penalty or set it to "
         "auto. Otherwise shorten Time/Step.";
}

void LocalStepping::prepare(Discretization &discretization, const Solver &solver, double step)
{
  Leapfrog::prepare(discretization, solver, step);
  if (placement->limit())
    filter = std::make_unique<local::Filter>(
        *system, placement->treatments(system->space.mesh, system->exchange), tau);
}

void LocalStepping::start(State state, double t)
{
  if (!filter)
    return Leapfrog::start(std::move(state), t);
  const Force load = system->load.at(t);
  settled_energy = 0;
  if (t == 0 || tau > 2 * stored_step) // A stored state is settled for steps like its own.
    settle(Force().add(1 / tau, system->load.at(t + tau)).add(-1 / tau, load), state.v);
  Field force = force_on(state, load);
  filter->elastic = elastic_force(state.u, load);
  filter->apply_at_once(force);
  set_off(std::move(state), std::move(force), load, filter.get());
}

/// The filter slows stiff modes down, so their velocity would carry them much too far. This takes it down in
/// proportion, and leaves a smooth v as it is. `load_rate` is b'.
void LocalStepping::settle(const Force &load_rate, Field &v)
{
  const Space &space = system->space;
  system->exchange.update({&v});
  Field force_rate = negated_product(v);
  load_rate.add_to(0, space.mesh.n_owned, force_rate.data());
  const double before = kinetic_energy(space, v);
  kernels::add_scaled(space.n_owned_values(), 1, filter->shift_for(force_rate).data(), v.data());
  settled_energy = std::max(0.0, before - kinetic_energy(space, v));
}

Field LocalStepping::elastic_force(const Field &u, const Force &load) const
{
  Field force = negated_product(u);
  load.add_to(0, system->space.mesh.n_owned, force.data());
  if (system->layer)
    kernels::add_scaled(force.size(), 1, force_of_flux(*system).data(), force.data());
  return force;
}

/// Treated modes are near the limit, however far the step is from that of the other cells.
double LocalStepping::energy_swing() const
{
  return std::max(filter ? 2 / (1 - margin * margin) : 0.0, Leapfrog::energy_swing());
}

/// Leapfrog's, with the filtered A.
std::optional<double> LocalStepping::modified_energy(const State &current, double energy) const
{
  if (!filter)
    return Leapfrog::modified_energy(current, energy);
  Field force = filter->elastic = negated_product(current.u);
  filter->apply_at_once(force);
  const double potential = -kernels::dot(force.size(), current.u.data(), force.data()) / 2;
  return parallel::sum(kinetic_energy(system->space, current.v) + potential) -
         hidden_energy(std::move(force));
}

SPLITWAVE_REGISTER(Integrator, LocalStepping, "local stepping",
                   "Leapfrog, with a filter on the stiffest cells so that they do not limit the step. It "
                   "chooses those cells, their filter and the step.");
} // namespace splitwave
