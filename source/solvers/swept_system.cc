#include "solvers/swept_system.h"

#include "base/assertion.h"

#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>

namespace splitwave
{
namespace
{
using kernels::Shape;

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

/// Returns each row's level.
std::vector<int> order_by_levels(const BlockMatrix &matrix, kernels::SweptSystem &system)
{
  // A search that starts at the far end of a first one has narrow levels, and those stay in the cache.
  std::vector<int> trial_levels(matrix.n_rows(), -1), levels = trial_levels, trial_order;
  std::vector<int> &order = system.source;
  order.reserve(matrix.n_rows());
  for (int seed = 0; seed < matrix.n_rows(); ++seed)
    if (levels[seed] < 0)
    {
      search_from(matrix, seed, 0, trial_levels, trial_order);
      search_from(matrix, trial_order.back(), order.empty() ? 0 : levels[order.back()] + 1, levels, order);
    }
  for (int k = 0; k < matrix.n_rows(); ++k)
    if (k == 0 || levels[order[k]] != levels[order[k - 1]])
      system.level_starts.push_back(k);
  system.level_starts.push_back(matrix.n_rows());
  return levels;
}

/// L^-T for the block L L^T, by Gram-Schmidt in the block's inner product.
std::vector<double> transposed_inverse_factor(int n, const double *block)
{
  std::vector<double> basis(n * n), images(block, block + n * n);
  for (int j = 0; j < n; ++j)
  {
    double *vector = &basis[j * n], *image = &images[j * n];
    vector[j] = 1;
    for (int k = 0; k < j; ++k)
    {
      const double share = images[k * n + j];
      for (int i = 0; i <= k; ++i)
        vector[i] -= share * basis[k * n + i];
      for (int i = j; i < n; ++i)
        image[i] -= share * images[k * n + i];
    }
    if (!(image[j] > 0))
      throw methods::not_definite();
    const double scale = 1 / std::sqrt(image[j]);
    for (int i = 0; i < n; ++i)
    {
      vector[i] *= scale;
      image[i] *= scale;
    }
  }
  return basis;
}

void set_factors(const BlockMatrix &matrix, kernels::SweptSystem &system)
{
  const int n = system.n;
  const std::size_t size = n_entries(Shape::lower, n);
  system.factors.resize(system.source.size() * size + kernels::overrun);
  system.weights.reserve(system.source.size());
  float *packed = system.factors.data();
  for (const int row : system.source)
  {
    SPLITWAVE_ASSERT(matrix.columns(row)[0] == row);
    const std::vector<double> transposed = transposed_inverse_factor(n, matrix.block(row, 0));
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; ++j)
        packed[entry_index(Shape::lower, n, i, j)] = static_cast<float>(transposed[i * n + j]);
    packed += size;
    system.weights.push_back(static_cast<float>(std::pow(kernels::norm(transposed), 2) / n));
  }
}

/// Sets the coupling from the matrix's block between two cells.
void set_coupling(kernels::SweptSystem &system, std::size_t cell, std::size_t face, const double *block)
{
  const int n = system.n;
  const std::size_t factor_size = n_entries(Shape::lower, n);
  const float *own = &system.factors[cell * factor_size];
  const float *other = &system.factors[system.neighbours[face] * factor_size];
  std::vector<double> left(n * n), right(n * n), product(n * n);
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= i; ++j)
    {
      left[j * n + i] = own[entry_index(Shape::lower, n, i, j)];
      right[i * n + j] = other[entry_index(Shape::lower, n, i, j)];
    }
  multiply_blocks(n, left.data(), block, product.data());
  multiply_blocks(n, product.data(), right.data(), left.data());
  float *packed = &system.couplings[face * n_entries(Shape::full, n)];
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      packed[entry_index(Shape::full, n, i, j)] = static_cast<float>(-left[j * n + i]);
}
} // namespace

kernels::SweptSystem swept_system(const BlockMatrix &matrix)
{
  kernels::SweptSystem system;
  system.n = matrix.block_size();
  const std::vector<int> levels = order_by_levels(matrix, system);
  set_factors(matrix, system);

  std::vector<int> place(matrix.n_rows());
  std::size_t n_sides = 0;
  for (int cell = 0; cell < matrix.n_rows(); ++cell)
  {
    place[system.source[cell]] = cell;
    n_sides += matrix.columns(cell).size() - 1;
  }
  const auto turn = [&](int row) { return std::pair(levels[row] % 2, place[row]); };

  const bool is_shared = kernels::shares_blocks(system.n);
  const std::size_t n_blocks = is_shared ? n_sides / 2 : n_sides;
  system.neighbours.reserve(n_blocks);
  system.face_starts.reserve(place.size() + 1);
  system.couplings.resize(n_blocks * n_entries(Shape::full, system.n) + kernels::overrun);
  system.face_starts.push_back(0);
  for (const int row : system.source)
  {
    for (int k = 1; k < std::ssize(matrix.columns(row)); ++k)
      if (const int other = matrix.columns(row)[k]; !is_shared || turn(other) < turn(row))
      {
        if (system.neighbours.size() == n_blocks)
          throw std::logic_error("SOR needs a symmetric matrix.");
        system.neighbours.push_back(place[other]);
        set_coupling(system, place[row], system.neighbours.size() - 1, matrix.block(row, k));
      }
    system.face_starts.push_back(static_cast<int>(system.neighbours.size()));
  }
  system.z.resize(place.size() * kernels::cell_stride(system.n));
  return system;
}
} // namespace splitwave
