#pragma once

#include <splitwave/mesh/mesh.h>

#include <optional>

namespace splitwave
{
/// Places where the boundary of a mesh runs into its other cells.
struct Contacts
{
  std::optional<Position> overlap; ///< The centre of a cell that lies in another.
  std::optional<Position> touch;   ///< The centre of a boundary face with a cell right behind it.
};

/// For a whole mesh, on one rank.
Contacts find_contacts(const Mesh &mesh);
} // namespace splitwave
