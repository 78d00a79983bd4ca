#pragma once

#include "discretization/batched_stiffness.h"

#include <splitwave/discretization/damping.h>

namespace splitwave
{
/// B in an explicit step, on rows.
template <class Real>
class BatchWalls
{
public:
  using Row = kernels::Row<Real>;

  BatchWalls(const BatchedStiffness<Real> &stiffness, const Damping &damping, double tau)
      : rows(stiffness.arithmetic), n(stiffness.space.n), sum(n)
  {
    const Batches &batches = stiffness.batches;
    const auto has_wall = [&](int batch)
    {
      const std::span<const int> cells = batches.cells(batch);
      return batch < batches.n_owned() &&
             std::any_of(cells.begin(), cells.end(), [&](int cell) { return damping.acts_on(cell); });
    };
    blocks = {batches, [&](int batch) { return has_wall(batch) ? n * (n + 1) / 2 : 0; }};

    const Damping resolvent = damping.resolvent(tau / 2);
    std::vector<double> block;
    for (int cell = 0; cell < stiffness.space.mesh.n_owned; ++cell)
      if (damping.acts_on(cell))
      {
        block.assign(n * n, 0);
        resolvent.add_block(cell, -1, block.data());
        for (int i = 0, row = 0; i < n; ++i)
          for (int j = 0; j <= i; ++j)
            blocks(batches.place(cell), row++) = static_cast<Real>(block[i * n + j]);
      }
  }

  /// Turns the kick k of all other forces into (1 + tau/2 B)^-1 (k - tau B rate).
  void damp(int batch, const Row *rate, Row *kick)
  {
    if (blocks[batch] == nullptr)
      return;
    rows.add(n, kick, 2, rate, sum.data());
    rows.add_symmetric(n, blocks[batch], sum.data(), kick);
  }

private:
  const kernels::RowKernels<Real> &rows;
  const int n;
  BatchField<Real> blocks; ///< (1 + tau/2 B)^-1 - 1
  kernels::RowVector<Real> sum;
};
} // namespace splitwave
