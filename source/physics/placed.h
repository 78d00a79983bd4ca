#pragma once

#include "mesh/depth.h"

#include <splitwave/physics/physics.h>

namespace splitwave
{
/// Collective. The points of a source or a receiver, at its `Depth` if it has one.
template <class Kind>
auto placed_points(const Instance<Kind> &instance, const Mesh &mesh)
{
  auto points = instance.model->points();
  if constexpr (std::is_same_v<Kind, AnySource>)
  {
    std::vector<Position> positions;
    positions.reserve(points.size());
    for (const PointForce &point : points)
      positions.push_back(point.position);
    positions = below_top(mesh, std::move(positions), instance.depth, instance.place);
    for (std::size_t k = 0; k < points.size(); ++k)
      points[k].position = positions[k];
    return points;
  }
  else
    return below_top(mesh, std::move(points), instance.depth, instance.place);
}
} // namespace splitwave
