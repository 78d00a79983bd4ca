#include <splitwave/solvers/sweeper.h>

#include <splitwave/solvers/methods.h>

#include "base/assertion.h"

#include <algorithm>

namespace splitwave
{
namespace
{
AlignedVector<float> shared_b, shared_x;
const Sweeper *last_started = nullptr; ///< Whose solution `shared_x` holds.

/// Appends the cells that are connected to `seed`, by their distance from it, and marks them with that plus
/// `base`.
void search_from(const BlockMatrix &matrix, int seed, int base, std::vector<int> &levels,
                 std::vector<int> &order)
{
  levels[seed] = base;
  order.push_back(seed);
  for (std::size_t k = order.size() - 1; k < order.size(); ++k)
    for (const int other : matrix.columns(order[k]))
      if (levels[other] < 0)
      {
        levels[other] = levels[order[k]] + 1;
        order.push_back(other);
      }
}

void pack(int n, const double *block, double factor, float *packed)
{
  for (int column = 0; column < n; ++column)
    for (int row = 0; row < n; ++row)
      packed[kernels::packed_index(n, row, column)] = static_cast<float>(factor * block[column * n + row]);
}
} // namespace

Sweeper::Sweeper(const BlockMatrix &matrix, int n_faces) : n(matrix.block_size()), n_faces(n_faces)
{
  order_by_levels(matrix);
  std::vector<int> place(order.size());
  for (std::size_t k = 0; k < order.size(); ++k)
    place[order[k]] = static_cast<int>(k);

  const std::size_t block_size = kernels::packed_block_size(n);
  neighbours.resize(order.size() * n_faces);
  inverse_diagonal.resize(order.size() * block_size + kernels::overrun);
  couplings.resize(neighbours.size() * block_size + kernels::overrun);
  std::vector<double> inverse(n * n), product(n * n);
  for (int row = 0; row < matrix.n_rows(); ++row)
  {
    SPLITWAVE_ASSERT(matrix.columns(row)[0] == row && std::ssize(matrix.columns(row)) <= n_faces + 1);
    const std::size_t cell = place[row];
    std::copy_n(matrix.block(row, 0), inverse.size(), inverse.begin());
    if (!invert_block(n, inverse.data()))
      throw methods::not_definite();
    pack(n, inverse.data(), 1, &inverse_diagonal[cell * block_size]);

    // A missing neighbour is the cell itself, with a zero block.
    std::fill_n(&neighbours[cell * n_faces], n_faces, place[row]);
    for (int k = 1; k < std::ssize(matrix.columns(row)); ++k)
    {
      neighbours[cell * n_faces + k - 1] = place[matrix.columns(row)[k]];
      multiply_blocks(n, inverse.data(), matrix.block(row, k), product.data());
      pack(n, product.data(), -1, &couplings[(cell * n_faces + k - 1) * block_size]);
    }
  }
}

void Sweeper::order_by_levels(const BlockMatrix &matrix)
{
  // A search that starts at the far end of a first one has narrow levels, and those stay in the cache.
  std::vector<int> trial_levels(matrix.n_rows(), -1), levels = trial_levels, trial_order;
  for (int seed = 0; seed < matrix.n_rows(); ++seed)
    if (levels[seed] < 0)
    {
      search_from(matrix, seed, 0, trial_levels, trial_order);
      search_from(matrix, trial_order.back(), order.empty() ? 0 : levels[order.back()] + 1, levels, order);
    }
  for (int k = 0; k < matrix.n_rows(); ++k)
    if (k == 0 || levels[order[k]] != levels[order[k - 1]])
      level_starts.push_back(k);
  level_starts.push_back(matrix.n_rows());
}

kernels::SweepNorms Sweeper::start(const double *b, double scale, int n_sweeps, double omega)
{
  SPLITWAVE_ASSERT(b != nullptr || last_started == this);
  last_started = this;
  if (const std::size_t size = order.size() * kernels::padded_size(n); size > shared_x.size())
  {
    shared_x.resize(size);
    shared_b.resize(size);
  }
  const kernels::RelaxationSystem system{
      n, n_faces, level_starts, order.data(), neighbours.data(), inverse_diagonal.data(), couplings.data()};
  return kernels::relax(system, n_sweeps, static_cast<float>(omega), b, scale, shared_b.data(),
                        shared_x.data());
}

void Sweeper::take(double factor, bool adds, double *x) const
{
  SPLITWAVE_ASSERT(last_started == this);
  kernels::widen(n, order, shared_x.data(), factor, adds, x);
}
} // namespace splitwave
