#pragma once

#include <splitwave/mesh/mesh.h>

#include <unordered_map>

namespace splitwave
{
/// A face by its vertices' ids, ascending, with -1 for a triangle's missing third.
using FaceKey = std::array<std::int64_t, 3>;

FaceKey face_key(const Cell &cell, int dim, int face);

/// Which of a rank's cells touch which. Cells and vertices go by their local numbers.
class Topology
{
public:
  /// A face, seen from one of its cells.
  struct Side
  {
    int cell = -1;
    int face = -1;
  };

  /// Throws an InputError if a face has more than two cells.
  Topology(std::span<const Cell> cells, int dim);

  int n_vertices() const { return static_cast<int>(ids.size()); }
  std::int64_t id(int vertex) const { return ids[vertex]; }

  /// The local number of a vertex, or -1.
  int find(std::int64_t id) const;

  std::span<const int> vertices(int cell) const
  {
    return {&corners[std::size_t(cell) * n_corners], n_corners};
  }

  std::span<const int> cells_at(int vertex) const
  {
    return {touching.data() + starts[vertex], touching.data() + starts[vertex + 1]};
  }

  /// The other side of a face. Its cell is -1 if this rank has none there.
  Side across(int cell, int face) const { return other_sides[std::size_t(cell) * n_corners + face]; }

private:
  void join_faces(std::span<const Cell> cells, int dim);

  std::size_t n_corners;
  std::vector<std::int64_t> ids;
  std::unordered_map<std::int64_t, int> numbers;
  std::vector<int> corners;
  std::vector<std::size_t> starts;
  std::vector<int> touching;
  std::vector<Side> other_sides;
};
} // namespace splitwave
