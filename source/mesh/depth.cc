#include "mesh/depth.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>
#include <splitwave/mesh/geometry.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
/// In units of a face's size.
constexpr double rounding = 1e-8;

/// Where the vertical line through x leaves the cell upwards by this face, or minus infinity.
double height_of_exit(const Cell &cell, const Geometry &geometry, int face, Position x)
{
  const int up = geometry.dim - 1;
  const double slope = geometry.gradients[face][up];
  if (slope > -rounding * norm(geometry.gradients[face]))
    return -HUGE_VAL;
  x[up] = cell.corners[face == 0 ? 1 : 0][up];
  x[up] -= geometry.barycentric(x)[face] / slope;
  return std::ranges::min(geometry.barycentric(x)) >= -rounding ? x[up] : -HUGE_VAL;
}
} // namespace

std::vector<Position> below_top(const Mesh &mesh, std::vector<Position> points, std::optional<double> depth,
                                const std::string &place)
{
  if (!depth)
    return points;
  std::multimap<double, std::size_t> by_x;
  for (std::size_t k = 0; k < points.size(); ++k)
    if (std::isfinite(points[k][0]))
      by_x.emplace(points[k][0], k);

  std::vector<double> tops(points.size(), -HUGE_VAL);
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= mesh.dim; ++face)
    {
      if (cell.sides[face] == interior)
        continue;
      Box box;
      for (int corner = 0; corner <= mesh.dim; ++corner)
        box.extend(cell.corners[corner]);
      const double slack = rounding * box.extent()[0];
      const Geometry geometry(cell, mesh.dim);
      for (auto point = by_x.lower_bound(box.lower[0] - slack);
           point != by_x.end() && point->first <= box.upper[0] + slack; ++point)
        tops[point->second] =
            std::max(tops[point->second], height_of_exit(cell, geometry, face, points[point->second]));
    }
  parallel::max_each(tops);

  for (std::size_t k = 0; k < points.size(); ++k)
  {
    if (!std::isfinite(tops[k]))
      throw InputError(place, ": Depth counts from the top of the mesh, but the vertical line through ",
                       describe(points[k], mesh.dim), " lies outside the mesh. Move the point.");
    points[k][mesh.dim - 1] = tops[k] - *depth;
  }
  return points;
}
} // namespace splitwave
