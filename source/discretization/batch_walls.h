#pragma once

#include "discretization/batch_blocks.h"
#include "discretization/batched_stiffness.h"

#include <splitwave/discretization/damping.h>

namespace splitwave
{
/// B and M in an explicit step, on rows. Cells whose speed varies must have batches of their own.
template <class Real>
class BatchWalls
{
public:
  using Row = kernels::Row<Real>;

  BatchWalls(const BatchedStiffness<Real> &stiffness, const Damping &damping, double tau)
      : rows(stiffness.arithmetic), batches(stiffness.batches), mass(stiffness.space.mass),
        n(stiffness.space.n), sum(n)
  {
    const int n_owned = stiffness.space.mesh.n_owned;
    inverses = symmetric_blocks<Real>(
        batches, n, n_owned, [&](int cell) { return damping.acts_on(cell) || mass.varies_in(cell); },
        [&](int cell, double *block)
        {
          damping.add_block(cell, tau / 2, block);
          mass.add_excess(cell, block);
          add_to_diagonal(n, 1, block);
          invert_block(n, block);
          add_to_diagonal(n, -1, block);
        });
    friction = symmetric_blocks<Real>(
        batches, n, n_owned, [&](int cell) { return damping.acts_on(cell) && mass.varies_in(cell); },
        [&](int cell, double *block) { damping.add_block(cell, -tau, block); });
  }

  /// Turns the kick k of all other forces into (M + tau/2 B)^-1 (k - tau B rate).
  void damp(int batch, const Row *rate, Row *kick)
  {
    if (inverses[batch] == nullptr)
      return;
    if (friction[batch] != nullptr)
      rows.add_symmetric(n, friction[batch], rate, kick);
    // Where M = 1, the inverse alone does both.
    rows.add(n, kick, mass.varies_in(batches.cells(batch).front()) ? 0 : 2, rate, sum.data());
    rows.add_symmetric(n, inverses[batch], sum.data(), kick);
  }

private:
  const kernels::RowKernels<Real> &rows;
  const Batches &batches;
  const Mass &mass;
  const int n;
  BatchField<Real> inverses; ///< (M + tau/2 B)^-1 - 1
  BatchField<Real> friction; ///< -tau B, where M is not 1.
  kernels::RowVector<Real> sum;
};
} // namespace splitwave
