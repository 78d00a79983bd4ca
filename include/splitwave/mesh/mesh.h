#pragma once

#include <splitwave/base/position.h>

#include <cstdint>
#include <span>
#include <vector>

namespace splitwave
{
/// The label of a face that has a cell on either side.
constexpr int interior = -1;

/// A triangle or tetrahedron with all that is known about it, so that it can move between ranks by itself.
/// Face f lies opposite corner f. A triangle leaves the last entry of each array unused.
struct Cell
{
  std::int64_t id = 0; ///< Counts from 0 along a space-filling curve, however many ranks there are.

  /// In ascending order, so that two cells see the face between them in the same orientation.
  std::array<std::int64_t, 4> vertices{};
  std::array<Position, 4> corners{};

  std::array<int, 4> sides{interior, interior, interior, interior}; ///< Labels in Mesh::sides.
  std::array<bool, 4> is_dirichlet{};
  int region = 0; ///< A label in Mesh::regions.
  int subdomain = 0;
  double kappa = 0;
  double mass = 0;
};

/// A physical group. Its name may be empty.
struct Group
{
  int number;
  std::string name;
};

/// A label stands for a set of groups, since a cell or face can be in several. Label 0 is the empty set.
struct Labels
{
  std::vector<Group> groups;
  std::vector<std::vector<int>> members{{}}; ///< For each label, indices into `groups`.
};

/// One rank's part of the mesh.
struct Mesh
{
  int dim = 2;
  std::vector<Cell> cells; ///< The rank's own, and then its halo.
  int n_owned = 0;
  std::int64_t n_global = 0;
  Box bounds; ///< Of the whole mesh.
  Labels regions;
  Labels sides;

  int n_cells() const { return static_cast<int>(cells.size()); }
  std::span<const Cell> owned() const { return std::span(cells).first(n_owned); }
};

/// Puts a cell's vertices, with their corners and faces, into ascending order.
void sort_vertices(Cell &cell, int dim);

/// Sorts cells along a Hilbert curve.
void sort_along_curve(std::vector<Cell> &cells, int dim);

/// Collective. Numbers the cells in the order in which the ranks hold them, and finds the totals.
void complete(Mesh &mesh);
} // namespace splitwave
