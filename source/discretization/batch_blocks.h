#pragma once

#include "discretization/batch_field.h"

namespace splitwave
{
/// A symmetric block in each lane, as RowKernels::add_symmetric takes it. `add(cell, block)` adds to a block
/// of zeros for each of the first `n_cells` that `has_block`.
template <class Real, class Has, class Add>
BatchField<Real> symmetric_blocks(const Batches &batches, int n, int n_cells, const Has &has_block,
                                  const Add &add)
{
  const auto is_wanted = [&](int cell) { return cell < n_cells && has_block(cell); };
  BatchField<Real> blocks(
      batches,
      [&](int batch) { return std::ranges::any_of(batches.cells(batch), is_wanted) ? n * (n + 1) / 2 : 0; });
  std::vector<double> block;
  for (int cell = 0; cell < n_cells; ++cell)
    if (has_block(cell))
    {
      block.assign(n * n, 0);
      add(cell, block.data());
      for (int i = 0, row = 0; i < n; ++i)
        for (int j = 0; j <= i; ++j)
          blocks(batches.place(cell), row++) = static_cast<Real>(block[i * n + j]);
    }
  return blocks;
}

inline void add_to_diagonal(int n, double value, double *block)
{
  for (int i = 0; i < n; ++i)
    block[i * n + i] += value;
}
} // namespace splitwave
