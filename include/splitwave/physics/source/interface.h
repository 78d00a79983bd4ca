#pragma once

#include <splitwave/base/parameter_handler.h>
#include <splitwave/base/point.h>
#include <splitwave/physics/models.h>

namespace splitwave
{
/// A term f of the right-hand side: either a `value` everywhere, or a list of `points`.
template <int dim>
class Source : public AnySource
{
public:
  virtual double value(const Point<dim> & /*x*/, double /*t*/) const { return 0; }

  double value_at(const Position &x, double t) const final { return value(to_point<dim>(x), t); }
};
} // namespace splitwave
