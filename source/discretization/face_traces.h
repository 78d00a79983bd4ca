#pragma once

#include "kernels/sparse_matrix.h"

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/sizes.h>

#include <numeric>

namespace splitwave
{
/// For each face the matrix T, from the reference basis to the face's orthonormal one. T T^T is diagonal.
template <class Real>
struct FaceTraces
{
  explicit FaceTraces(const Space &space) : n(kernels::n_polynomials(space.dim - 1, space.scheme.degree))
  {
    const std::vector<double> traces = BasisMatrices(space.dim, space.scheme.degree).traces;
    for (int face = 0; face <= space.dim; ++face)
    {
      const kernels::MatrixEntries::Block block{&traces[face * n * space.n], n, space.n};
      to_face.emplace_back(kernels::MatrixEntries().add(0, 0, block));
      from_face.emplace_back(kernels::MatrixEntries().add_transposed(0, 0, block));
    }
    for (const double *row = traces.data(); std::ssize(squares) < n; row += space.n)
      squares.push_back(std::inner_product(row, row + space.n, row, 0.0));
  }

  int n; ///< Polynomials on a face.
  std::vector<kernels::SparseMatrix<Real>> to_face, from_face;
  std::vector<double> squares; ///< That diagonal, which all faces share.
};
} // namespace splitwave
