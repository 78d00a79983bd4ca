#pragma once

#include "kernels/rows.h"
#include "kernels/sparse_matrix.h"

#include <splitwave/kernels/tile_product.h>

#include <cstdint>

/// The product with the SWIP matrix for a batch, from a few numbers a cell. With
/// q_f = kappa |K| grad(lambda_f) . grad(u), the flux through the face opposite corner f is -dim q_f. So one
/// metric serves the cell term and the face terms alike.
namespace splitwave::kernels
{
/// What a cell shows its neighbours is stored in *chunks* of 16 bytes, each with several values of one face
/// of one cell. A neighbour then fetches those with a single load.
template <class Real>
struct Chunks
{
  static constexpr int size = 16 / sizeof(Real);
  static constexpr int per_row = Row<Real>::width / size;

  /// The first chunk of a cell, for the face whose rows start here.
  static std::size_t index(std::size_t row, int lane) { return (row + lane % size) * per_row + lane / size; }
};

template <class Real>
struct SwipSizes
{
  /// The rows of a batch's geometry are those of `TileLayout`, less its first.
  static constexpr int geometry_row(int row_in_layout) { return row_in_layout - 1; }

  int n_geometry_rows() const { return geometry_row(layout.geometry_rows()); }
  int n_gradient_rows() const { return layout.dim * n_gradient; }
  int n_face_rows() const { return layout.n_faces() * face_stride; }
  int n_scratch_rows() const { return n_face_rows() + n_gradient_rows() + layout.n_faces() * n_gradient; }

  TileLayout layout;
  int n = layout.n(), n_gradient = layout.n_gradient(), n_trace = layout.n_trace(), n_flux = layout.n_flux();

  /// A face has the trace of u and its share of the mean flux, in whole chunks.
  int face_stride = round_up(layout.face_rows(), Chunks<Real>::size);
};

/// The reference cell's matrices.
template <class Real>
struct SwipReference : SwipSizes<Real>
{
  SwipReference(TileLayout layout, const ReferenceMatrices &matrices);

  const RowKernels<Real> &arithmetic = RowKernels<Real>::chosen();
  std::vector<Real> dense_derivatives, dense_traces; ///< As in ReferenceMatrices.
  SparseMatrix<Real> derivatives;                    ///< From u to its gradient in the reference cell.
  SparseMatrix<Real> traces;                         ///< From u to the faces.
  SparseMatrix<Real> flux_traces;                    ///< From each face's q to the faces.
  SparseMatrix<Real> lifting;                        ///< From the faces' jumps to a polynomial for each face.
  SparseMatrix<Real> testing; ///< From the faces' fluxes, followed by q, to the product.
};

template <class Real>
struct SwipBatch
{
  const Row<Real> *geometry;
  const Row<Real> *extra_flux; ///< Is added to q. May be null.
  Row<Real> *gradient;
  Row<Real> *faces;
};

template <class Real>
struct SwipKernels
{
  using Row = kernels::Row<Real>;

  /// Those of the current instruction set.
  static SwipKernels chosen(TileLayout layout);

  /// Sets the batch's gradient and faces.
  void (*evaluate)(const SwipReference<Real> &reference, const SwipBatch<Real> &batch, const Row *u,
                   Row *scratch);

  /// Once the batch and its neighbours are evaluated, sets the product, and takes the lifted jumps from the
  /// gradient. `partners` has the neighbour's chunk in `all_faces`, for each face and lane.
  void (*integrate)(const SwipReference<Real> &reference, const SwipBatch<Real> &batch, const Row *all_faces,
                    const std::uint32_t *partners, Row *scratch, Row *product);
};
} // namespace splitwave::kernels
