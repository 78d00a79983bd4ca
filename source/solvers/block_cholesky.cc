#include "solvers/block_cholesky.h"

#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>

#include <cholmod.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// CHOLMOD's order of elimination, for the graph of the blocks.
std::vector<int> sparing_order(const BlockMatrix &matrix)
{
  std::vector<int> starts{0}, indices, order;
  for (int row = 0; row < matrix.n_rows(); ++row)
  {
    std::ranges::copy(matrix.columns(row), std::back_inserter(indices));
    starts.push_back(static_cast<int>(indices.size()));
  }
  if (indices.empty())
    return order;
  cholmod_sparse graph{};
  graph.nrow = graph.ncol = matrix.n_rows();
  graph.nzmax = indices.size();
  graph.p = starts.data();
  graph.i = indices.data();
  graph.stype = graph.packed = 1;
  graph.itype = CHOLMOD_INT;
  graph.xtype = CHOLMOD_PATTERN;

  cholmod_common common;
  cholmod_start(&common);
  common.print = 0;
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.nmethods = 3; // Minimum degree is among these, and so is nested dissection.
  cholmod_factor *factor = cholmod_analyze(&graph, &common);
  if (factor != nullptr)
    order.assign(static_cast<int *>(factor->Perm), static_cast<int *>(factor->Perm) + matrix.n_rows());
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
  if (order.empty())
    throw std::bad_alloc();
  return order;
}

double *block_at(BlockMatrix &matrix, int row, int column)
{
  const std::span<const int> columns = matrix.columns(row);
  return matrix.block(row, static_cast<int>(std::ranges::lower_bound(columns, column) - columns.begin()));
}

void transpose(int n, const double *block, double *result)
{
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      result[i * n + j] = block[j * n + i];
}

BlockMatrix with_pattern(int n, const std::vector<std::vector<int>> &pattern)
{
  std::size_t n_blocks = 0;
  for (const std::vector<int> &columns : pattern)
    n_blocks += columns.size();
  BlockMatrix matrix(n);
  matrix.reserve(n_blocks);
  for (const std::vector<int> &columns : pattern)
    matrix.add_row(columns);
  return matrix;
}

/// The columns before the diagonal in each row, once the later rows are eliminated.
std::vector<std::vector<int>> filled_pattern(const BlockMatrix &matrix, const std::vector<int> &places)
{
  std::vector<std::vector<int>> pattern(places.size());
  for (int row = 0; row < matrix.n_rows(); ++row)
    for (const int column : matrix.columns(row))
      if (places[column] < places[row])
        pattern[places[row]].push_back(places[column]);
  for (auto columns = pattern.rbegin(); columns != pattern.rend(); ++columns)
    if (!columns->empty())
    {
      std::ranges::sort(*columns);
      columns->erase(std::unique(columns->begin(), columns->end()), columns->end());
      std::copy(columns->begin(), columns->end() - 1, std::back_inserter(pattern[columns->back()]));
    }
  return pattern;
}

/// Takes `row` out of the rows before it, and divides it by its pivot, which is inverted.
void eliminate(int row, BlockMatrix &rest, const auto &pivot)
{
  const int n = rest.block_size(), size = n * n;
  if (!invert_block(n, pivot(row)))
    throw methods::not_definite();
  const std::span<const int> columns = rest.columns(row);
  std::vector<double> transposed(size), product(size);
  for (int a = 0; a < std::ssize(columns); ++a)
  {
    transpose(n, rest.block(row, a), transposed.data());
    multiply_blocks(n, pivot(row), rest.block(row, a), product.data());
    std::ranges::copy(product, rest.block(row, a));
    for (int b = 0; b <= a; ++b)
    {
      multiply_blocks(n, transposed.data(), rest.block(row, b), product.data());
      kernels::add_scaled(size, -1, product.data(),
                          b == a ? pivot(columns[a]) : block_at(rest, columns[a], columns[b]));
    }
  }
}

/// x -= matrix x, where each row sees the new values of those before it. The first row is empty.
void substitute(const BlockMatrix &matrix, double *x)
{
  matrix.multiply_add(1, matrix.n_rows(), -1, x, x + matrix.block_size());
}
} // namespace

BlockCholesky::BlockCholesky(const BlockMatrix &matrix)
    : n(matrix.block_size()), order(sparing_order(matrix)), pivots(n), forward(order.size() * n),
      backward(forward)
{
  const int last = matrix.n_rows() - 1;
  std::vector<int> places(order.size());
  pivots.reserve(order.size());
  for (int k = 0; k <= last; ++k)
  {
    places[order[k]] = last - k;
    pivots.add_row(std::array{last - k});
  }
  const auto pivot = [&](int row) { return pivots.block(row, 0); };

  upper = with_pattern(n, filled_pattern(matrix, places));
  for (int row = 0; row <= last; ++row)
    for (int k = 0; k < std::ssize(matrix.columns(row)); ++k)
      if (const int i = places[row], j = places[matrix.columns(row)[k]]; j <= i)
        std::copy_n(matrix.block(row, k), n * n, j == i ? pivot(i) : block_at(upper, i, j));

  std::vector<std::vector<int>> mirrored(order.size());
  for (int row = last; row >= 0; --row)
  {
    eliminate(row, upper, pivot);
    for (const int column : upper.columns(row))
      mirrored[last - column].push_back(last - row);
  }
  lower = with_pattern(n, mirrored);
  for (int row = 0; row <= last; ++row)
    for (int k = 0; k < std::ssize(upper.columns(row)); ++k)
      transpose(n, upper.block(row, k), block_at(lower, last - upper.columns(row)[k], last - row));
}

void BlockCholesky::solve(const double *b, double *x) const
{
  if (order.empty())
    return;
  const std::size_t size = n;
  for (std::size_t k = 0; k < order.size(); ++k)
    std::copy_n(b + order[k] * size, n, &forward[k * size]);
  substitute(lower, forward.data());
  std::ranges::fill(backward, 0);
  pivots.multiply_add(1, forward.data(), backward.data());
  substitute(upper, backward.data());
  for (std::size_t k = 0; k < order.size(); ++k)
    std::copy_n(&backward[(order.size() - 1 - k) * size], n, x + order[k] * size);
}
} // namespace splitwave
