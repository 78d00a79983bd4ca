#pragma once

#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/block_matrix.h>
#include <splitwave/kernels/relaxation.h>

namespace splitwave
{
/// A matrix in the form that the SOR kernel takes. All sweepers share one solution vector, which so stays in
/// the cache: take the result from one before starting the next.
class Sweeper
{
public:
  Sweeper(const BlockMatrix &matrix, int n_faces);

  /// Sweeps from zero towards the solution for `scale` times b.
  kernels::SweepNorms start(const double *b, double scale, int n_sweeps, double omega);

  kernels::SweepNorms resume(int n_sweeps, double omega) { return start(nullptr, 0, n_sweeps, omega); }

  /// x = factor times the solution, or with `adds` x += that.
  void take(double factor, bool adds, double *x) const;

private:
  void order_by_levels(const BlockMatrix &matrix);

  int n;
  int n_faces;
  std::vector<int> order;
  std::vector<int> level_starts;
  std::vector<int> neighbours;
  AlignedVector<float> inverse_diagonal;
  AlignedVector<float> couplings;
};
} // namespace splitwave
