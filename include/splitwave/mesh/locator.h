#pragma once

#include <splitwave/mesh/geometry.h>

#include <memory>

namespace splitwave
{
/// A point within one cell.
struct Hit
{
  int cell;
  Barycentric lambda;
  double weight = 1; ///< The cell's share, where the point lies on a face, an edge or a vertex.
};

/// Finds points in a rank's cells.
class Locator
{
public:
  explicit Locator(const Mesh &mesh);
  Locator(const Locator &) = delete;
  Locator &operator=(const Locator &) = delete;
  ~Locator();

  /// The cells, halo included, that hold x.
  std::vector<Hit> find(const Position &x) const;

  /// A cell that holds x, or else one that comes close. It tries `guess` first.
  Hit find_nearest(const Position &x, int guess) const;

  /// Collective. As `find` for each point, with weights that add up to 1 over the whole mesh.
  /// A point on a curved wall moves onto the flat faces. One outside is an InputError about `place`.
  std::vector<std::vector<Hit>> share_out(const std::vector<Position> &points,
                                          const std::string &place) const;

private:
  struct Tree;
  const Tree &tree() const;
  Position nearest_inside(const Position &x) const;

  const Mesh &mesh;
  mutable std::unique_ptr<Tree> built_tree;
};
} // namespace splitwave
