#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/block_matrix.h>
#include <splitwave/physics/physics.h>

namespace splitwave
{
/// B, which has a diagonal block for each cell on an absorbing boundary.
class Damping
{
public:
  Damping(const Space &space, const Physics &physics);

  bool acts_on(int cell) const;

  /// y -= B v for the cells from `first` to before `last`. Both `v` and `y` start at `first`.
  void subtract_from(int first, int last, const double *v, double *y) const;

  /// block += factor times the cell's block.
  void add_block(int cell, double factor, double *block) const;

  /// The matrix C for which y - C y solves (1 + factor B) x = y.
  Damping resolvent(double factor) const;

private:
  std::size_t first_from(int cell) const;

  int n;
  std::vector<int> cells;
  BlockMatrix blocks; ///< A row for each of `cells`, all in column 0.
};
} // namespace splitwave
