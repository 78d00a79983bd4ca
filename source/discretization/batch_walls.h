#pragma once

#include "discretization/batched_stiffness.h"
#include "discretization/face_traces.h"
#include "kernels/filters.h"

#include <splitwave/discretization/damping.h>

namespace splitwave
{
/// B and M in an explicit step, on rows. Cells whose speed varies must have batches of their own.
template <class Real>
class BatchWalls
{
public:
  using Row = kernels::Row<Real>;

  BatchWalls(const BatchedStiffness<Real> &stiffness, const Damping &damping, double tau);

  /// Turns the kick k of all other forces into (M + tau/2 B)^-1 (k - tau B rate).
  void damp(int batch, const Row *rate, Row *kick);

private:
  /// How B acts on a batch. Only the most general walls need dense blocks.
  struct Form
  {
    bool is_dense = false;
    bool is_uniform = false; ///< Whether it has a multiple of M, outside any blocks.
    int face = -1;           ///< If all of the batch's walls are reacting ones on this face.
  };

  Form form_of(int batch, const Damping &damping) const;
  void set_shares(int cell, const Damping &damping, double tau);

  const kernels::RowKernels<Real> &rows;
  const kernels::FilterKernels<Real> &filtering = kernels::FilterKernels<Real>::chosen();
  const Batches &batches;
  const Mass &mass;
  const int n;
  std::vector<Form> forms;
  std::optional<FaceTraces<Real>> traces;
  BatchField<Real> inverses; ///< (M + tau/2 B)^-1 - 1, with B only where it is dense.
  BatchField<Real> friction; ///< -tau B, where it is dense and M is not 1.

  /// Elsewhere (1 + tau/2 B)^-1 - 1 is the first of these rows, plus T^T (the others as a diagonal) T.
  BatchField<Real> shares;
  kernels::RowVector<Real> sum, on_face;
};
} // namespace splitwave
