#pragma once

#include "integrators/leapfrog.h"
#include "integrators/local/filter.h"
#include "integrators/local/placement.h"

namespace splitwave
{
/// Leapfrog, with a filter on the force in the stiff cells. doc/method.md describes it.
class LocalStepping : public Leapfrog
{
public:
  /// Comes before all else, as the cells' treatment decides where they go.
  local::Placement &place(Mesh &mesh, const Scheme &scheme, const Physics &physics, const local::Goal &goal);

  StepLimit limit(Discretization &discretization) override;
  std::string remedy(double step) const override;
  void prepare(Discretization &discretization, const Solver &solver, double step) override;
  void start(State state, double t) override;
  double work() const override { return Leapfrog::work() + settled_energy; }
  double energy_swing() const override;
  std::optional<double> modified_energy(const State &current, double energy) const override;

private:
  void settle(const Force &load_rate, Field &v);
  Field elastic_force(const Field &u, const Force &load) const;

  std::optional<local::Placement> placement;
  std::unique_ptr<local::Filter> filter; ///< Null if no rank treats a cell.
  double stored_step = 0;
  double settled_energy = 0; ///< What `settle` took from v. It comes back as potential energy.
};
} // namespace splitwave
