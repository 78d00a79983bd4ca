#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/block_matrix.h>

namespace splitwave
{
/// The SWIP forms on a set of cells. Rows and columns are places in that set.
/// Each row has its diagonal block first, and then one for each face neighbour in the set.
struct SwipBlocks
{
  /// A. Where the set ends inside the domain, it has a Dirichlet boundary.
  BlockMatrix stiffness;

  /// w -> G({w}) on the given interface. Only cells with a face on it have blocks, for themselves and for
  /// their neighbours across it.
  BlockMatrix interface;
};

/// Makes a Triangulation of the cells and assembles on it with MeshWorker. The set must hold both cells of
/// each face in `interface`.
SwipBlocks assemble_swip(const Space &space, std::span<const int> cells,
                         std::span<const Topology::Side> interface = {});
} // namespace splitwave
