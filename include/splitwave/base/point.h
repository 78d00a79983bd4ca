#pragma once

#include <splitwave/base/position.h>

#include <deal.II/base/point.h>

namespace splitwave
{
using dealii::Point;

template <int dim>
Point<dim> to_point(const Position &position)
{
  Point<dim> point;
  for (int axis = 0; axis < dim; ++axis)
    point[axis] = position[axis];
  return point;
}

template <int dim>
Position to_position(const Point<dim> &point)
{
  return {point[0], point[1], dim == 3 ? point[dim - 1] : 0};
}
} // namespace splitwave
