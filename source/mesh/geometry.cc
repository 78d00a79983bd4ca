#include <splitwave/mesh/geometry.h>

#include "base/assertion.h"

#include <algorithm>

namespace splitwave
{
namespace
{
Position nearest_on_segment(const Position &a, const Position &b, const Position &x)
{
  return a + std::clamp(dot(x - a, b - a) / dot(b - a, b - a), 0.0, 1.0) * (b - a);
}
} // namespace

Position point_at(const Cell &cell, const Barycentric &lambda)
{
  return lambda[0] * cell.corners[0] + lambda[1] * cell.corners[1] + lambda[2] * cell.corners[2] +
         lambda[3] * cell.corners[3];
}

Position centre(const Cell &cell, int dim)
{
  return 1.0 / (dim + 1) * point_at(cell, {1, 1, 1, dim - 2.0});
}

Position face_centre(const Cell &cell, int dim, int face)
{
  SPLITWAVE_ASSERT(is_index(face, dim + 1));
  Barycentric weights{1, 1, 1, dim - 2.0};
  weights[face] = 0;
  return 1.0 / dim * point_at(cell, weights);
}

double diameter(const Cell &cell, int dim, int face)
{
  double longest = 0;
  for (int a = 0; a <= dim; ++a)
    for (int b = 0; b < a; ++b)
      if (a != face && b != face)
        longest = std::max(longest, norm(cell.corners[a] - cell.corners[b]));
  return longest;
}

Position nearest_on_face(const Cell &cell, int dim, int face, const Position &x)
{
  SPLITWAVE_ASSERT(is_index(face, dim + 1));
  const Geometry geometry(cell, dim);
  const Position &normal = geometry.gradients[face];
  const Position projected = x - geometry.barycentric(x)[face] / dot(normal, normal) * normal;
  Barycentric lambda = geometry.barycentric(projected);
  lambda[face] = 0;
  if (*std::min_element(lambda.begin(), lambda.end()) >= 0)
    return projected;

  Position nearest = cell.corners[(face + 1) % (dim + 1)];
  for (int a = 0; a <= dim; ++a)
    for (int b = 0; b < a; ++b)
    {
      const Position candidate = nearest_on_segment(cell.corners[a], cell.corners[b], x);
      if (a != face && b != face && norm(candidate - x) < norm(nearest - x))
        nearest = candidate;
    }
  return nearest;
}

Geometry::Geometry(const Cell &cell, int dim) : dim(dim), origin(cell.corners[0])
{
  SPLITWAVE_ASSERT(dim == 2 || dim == 3);
  const Position a = cell.corners[1] - origin, b = cell.corners[2] - origin;
  const Position c = dim == 3 ? cell.corners[3] - origin : Position{0, 0, 1};
  const double determinant = dot(a, cross(b, c));
  measure = std::abs(determinant) / (dim == 3 ? 6 : 2);
  is_mirrored = determinant < 0;
  gradients[1] = 1 / determinant * cross(b, c);
  gradients[2] = 1 / determinant * cross(c, a);
  if (dim == 3)
    gradients[3] = 1 / determinant * cross(a, b);
  gradients[0] = -1.0 * (gradients[1] + gradients[2] + gradients[3]);
}

Barycentric Geometry::barycentric(const Position &x) const
{
  const Position offset = x - origin;
  return {1 + dot(gradients[0], offset), dot(gradients[1], offset), dot(gradients[2], offset),
          dot(gradients[3], offset)};
}
} // namespace splitwave
