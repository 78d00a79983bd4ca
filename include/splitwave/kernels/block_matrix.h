#pragma once

#include <splitwave/kernels/sizes.h>

#include <span>
#include <vector>

namespace splitwave
{
/// A sparse matrix of dense n x n blocks, each stored column by column. It is filled row after row.
class BlockMatrix
{
public:
  explicit BlockMatrix(int n = 0) : n(n) {}

  void reserve(std::size_t n_blocks);

  /// Appends a row of zero blocks in these columns.
  void add_row(std::span<const int> block_columns);

  int block_size() const { return n; }
  int n_rows() const { return static_cast<int>(starts.size()) - 1; }

  std::span<const int> columns(int row) const
  {
    return {all_columns.data() + starts[row], all_columns.data() + starts[row + 1]};
  }

  /// The block in `columns(row)[k]`.
  double *block(int row, int k) { return &values[(starts[row] + k) * n * n]; }
  const double *block(int row, int k) const { return &values[(starts[row] + k) * n * n]; }

  /// These rows, with each column moved to its place. A column whose place is negative is left out.
  BlockMatrix submatrix(std::span<const int> rows, std::span<const int> places) const;

  /// y += factor A x
  void multiply_add(double factor, const double *x, double *y) const
  {
    multiply_add(0, n_rows(), factor, x, y);
  }

  /// The same for the rows from `first` to before `last`. `y` starts at row `first`.
  void multiply_add(int first, int last, double factor, const double *x, double *y) const;

private:
  int n;
  std::vector<std::size_t> starts{0};
  std::vector<int> all_columns;
  std::vector<double> values = std::vector<double>(kernels::overrun);
};

/// Inverts a symmetric n x n block in place. False, with the block spoilt, unless it is positive definite.
bool invert_block(int n, double *block);

/// product = left right, all stored column by column.
void multiply_blocks(int n, const double *left, const double *right, double *product);
} // namespace splitwave
