#pragma once

#include <splitwave/mesh/mesh.h>

namespace splitwave
{
/// Barycentric coordinates: a weight for each corner.
using Barycentric = std::array<double, 4>;

Position centre(const Cell &cell, int dim);
Position face_centre(const Cell &cell, int dim, int face);
Position point_at(const Cell &cell, const Barycentric &lambda);

/// The longest edge of a face, or with face -1 of the whole cell.
double diameter(const Cell &cell, int dim, int face = -1);

/// The point of a face that is nearest to x.
Position nearest_on_face(const Cell &cell, int dim, int face, const Position &x);

/// The affine map of a cell.
struct Geometry
{
  Geometry(const Cell &cell, int dim);

  Barycentric barycentric(const Position &x) const;
  double face_measure(int face) const { return dim * measure * norm(gradients[face]); }

  int dim;
  double measure;
  bool is_mirrored; ///< Whether the corners are in left-handed order.
  Position origin;
  std::array<Position, 4> gradients{}; ///< Of the barycentric coordinates.
};
} // namespace splitwave
