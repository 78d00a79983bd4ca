#pragma once

#include <splitwave/base/parameter_handler.h>
#include <splitwave/base/point.h>
#include <splitwave/physics/models.h>

namespace splitwave
{
/// The coefficients of a region. The case's `Sampling` says where a cell takes them.
template <int dim>
class Material : public AnyMaterial
{
public:
  virtual Coefficients at(const Point<dim> &x) const = 0;

  Coefficients at_position(const Position &x) const final { return at(to_point<dim>(x)); }
};
} // namespace splitwave
