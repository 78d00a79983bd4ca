#pragma once

#include <splitwave/base/parameter_handler.h>
#include <splitwave/base/point.h>
#include <splitwave/physics/models.h>

namespace splitwave
{
/// The condition kappa du/dn + damping u_t = value, or u = value where `is_dirichlet` says so.
template <int dim>
class Boundary : public AnyBoundary
{
public:
  virtual double value(const Point<dim> & /*x*/, double /*t*/) const { return 0; }

  /// Never negative.
  virtual double damping(const Point<dim> & /*x*/, const Coefficients & /*inside*/) const { return 0; }

  double value_at(const Position &x, double t) const final { return value(to_point<dim>(x), t); }

  double damping_at(const Position &x, const Coefficients &inside) const final
  {
    return damping(to_point<dim>(x), inside);
  }
};
} // namespace splitwave
