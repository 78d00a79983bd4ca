#pragma once

#include <splitwave/kernels/block_matrix.h>

namespace splitwave
{
/// The factors L D L^T of a symmetric positive definite matrix, kept as blocks of a cell's size. It is for
/// systems of many small pieces, where a general solver's calls to the BLAS cost more than its arithmetic.
class BlockCholesky
{
public:
  explicit BlockCholesky(const BlockMatrix &matrix);

  /// x may be b.
  void solve(const double *b, double *x) const;

private:
  int n;
  std::vector<int> order; ///< The matrix's rows, as they are eliminated.
  BlockMatrix lower;      ///< L without its diagonal, in that order.
  BlockMatrix pivots;     ///< D^-1. It also reverses the order.
  BlockMatrix upper;      ///< L^T without its diagonal, in the reverse order.
  mutable std::vector<double> forward, backward;
};
} // namespace splitwave
