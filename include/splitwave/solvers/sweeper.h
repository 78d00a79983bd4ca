#pragma once

#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/block_matrix.h>
#include <splitwave/kernels/relaxation.h>

#include <memory>

namespace splitwave
{
namespace kernels
{
struct SweptSystem;
}

/// Block SOR on a symmetric matrix, in single precision. A copy shares the solution with its original.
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
  std::shared_ptr<kernels::SweptSystem> system;
  AlignedVector<float> known;
};
} // namespace splitwave
