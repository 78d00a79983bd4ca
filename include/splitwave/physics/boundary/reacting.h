#pragma once

#include <splitwave/physics/boundary/interface.h>
#include <splitwave/physics/boundary/reaction.h>

namespace splitwave
{
/// A wall whose admittance depends on the frequency. Override `admittance`, and register it as a Boundary.
template <int dim>
class ReactingWall : public Boundary<dim>, public Reaction
{
public:
  double value(const Point<dim> &, double) const final { return 0; }
  double damping(const Point<dim> &, const Coefficients &) const final { return 0; }
  bool is_dirichlet() const final { return false; }
  bool depends_on_time() const final { return false; }
};
} // namespace splitwave
