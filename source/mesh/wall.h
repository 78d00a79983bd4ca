#pragma once

#include <splitwave/mesh/geometry.h>

namespace splitwave
{
/// A face on the boundary, which can be sent to other ranks.
struct Wall
{
  Position centre() const { return face_centre(cell, dim, face); }
  double size() const { return diameter(cell, dim, face); }
  Position nearest(const Position &x) const { return nearest_on_face(cell, dim, face, x); }
  Position outward() const;

  /// How far off the face a point may be and still be on the wall that the face stands for.
  /// `around` holds at least the faces that share a corner with it.
  double tolerance(const std::vector<Wall> &around) const;

  /// A point with few digits, well within any tolerance of x.
  Position rounded(const Position &x) const;

  Cell cell;
  int dim = 2;
  int face = 0;
};
} // namespace splitwave
