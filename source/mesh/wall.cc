#include "wall.h"

#include <algorithm>

namespace splitwave
{
namespace
{
/// What rounded digits may put between a point and a flat wall, relative to the face's size.
constexpr double typing_error = 1e-4;

/// Faces that turn by more than this angle meet in a corner. Gmsh's coarsest circle turns by 0.9.
constexpr double sharpest_bend = 1.0;
} // namespace

Position Wall::outward() const
{
  const Position inward = Geometry(cell, dim).gradients[face];
  return -1 / norm(inward) * inward;
}

double Wall::tolerance(const std::vector<Wall> &around) const
{
  const Position normal = outward();
  double curvature = 0;
  for (int corner = 0; corner <= dim; ++corner)
  {
    bool bends = corner == face;
    for (const Wall &other : around)
    {
      const auto vertices = std::span(other.cell.vertices).first(dim + 1);
      const auto shared = std::find(vertices.begin(), vertices.end(), cell.vertices[corner]);
      if (corner == face || shared == vertices.end() || shared - vertices.begin() == other.face)
        continue;
      const double angle = std::acos(std::clamp(dot(normal, other.outward()), -1.0, 1.0));
      const Position step = other.centre() - centre();
      bends = bends || angle > 1e-6;
      // Where the wall is hollow, the faces cover it.
      if (angle < sharpest_bend && dot(step, normal) < 0)
        curvature = std::max(curvature, angle / norm(step));
    }
    // A face with a corner in a flat stretch is flat, even next to a bend.
    if (!bends)
      return typing_error * size();
  }
  // A circle bulges over a chord by curvature * size^2 / 8, a sphere over a triangle by 4/3 of that.
  return typing_error * size() + curvature * size() * size() / 4;
}

Position Wall::rounded(const Position &x) const
{
  const double unit = std::pow(10.0, std::floor(std::log10(typing_error / 10 * size())));
  // Adding zero turns -0 into 0.
  const auto round = [&](int axis) { return std::round(x[axis] / unit) * unit + 0.0; };
  return {round(0), round(1), round(2)};
}
} // namespace splitwave
