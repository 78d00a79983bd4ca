#pragma once

#include <splitwave/mesh/interface.h>

namespace splitwave
{
/// The names of a box's sides: the lower and the upper one of each axis in turn.
std::vector<std::string> side_names(int dim);

/// Points with whole coordinates in a box, and the conforming simplices that fill the cubes between them.
class Lattice
{
public:
  using Index = std::array<std::int64_t, 3>;
  using IsVertex = std::function<bool(const Index &)>;

  static void add_parameters(ParameterHandler &prm, const std::string &default_cells);

  Lattice() = default;

  /// Reads `Lower`, `Upper` and `Cells`.
  explicit Lattice(const Parameters &parameters);

  /// The same box with `factor` times as many intervals on each axis.
  Lattice refined(std::int64_t factor) const;

  Position position(const Index &point) const;
  std::int64_t id(const Index &point) const;

  /// A mesh with the box's groups and no cells yet.
  Mesh empty_mesh() const;

  /// Cuts a cube into simplices that have a corner wherever `is_vertex` holds on its surface.
  /// Neighbours agree on their common face if their sizes differ by a factor of 2 at most.
  void cut_cube(const Index &origin, std::int64_t size, const IsVertex &is_vertex,
                std::vector<Cell> &cells) const;

  int dim = 2;
  Index intervals{1, 1, 1};

private:
  Cell make_cell(const std::vector<Index> &simplex) const;

  Box box;
};
} // namespace splitwave
