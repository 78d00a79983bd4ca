#pragma once

#include <splitwave/kernels/sizes.h>

#include <array>

/// The product with the SWIP matrix from a few numbers a cell, for plugins that lay out tiles of their own.
/// `Stiffness` is far faster.
namespace splitwave::kernels
{
constexpr int batch_size = 8;

/// Where a cell's numbers lie among its batch's rows of `batch_size` values.
struct TileLayout
{
  int dim;
  int degree;

  constexpr int n_faces() const { return dim + 1; }
  constexpr int n() const { return n_polynomials(dim, degree); }
  constexpr int n_gradient() const { return n_polynomials(dim, degree - 1); }
  constexpr int n_trace() const { return n_polynomials(dim - 1, degree); }
  constexpr int n_flux() const { return n_polynomials(dim - 1, degree - 1); }

  /// What a cell shows a neighbour: the trace of u, and its share of the mean flux.
  constexpr int face_rows() const { return n_trace() + n_flux(); }

  /// 1 / sqrt(m |K|)
  constexpr int scale() const { return 0; }
  /// kappa |K| grad(lambda_a+1) . grad(lambda_b+1), for the barycentric coordinates lambda
  constexpr int metric(int a, int b) const { return 1 + (a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a); }
  /// -dim times the cell's weight in the mean {.}; zero on a face without terms
  constexpr int weight(int face) const { return metric(dim, 0) + face; }
  /// sigma |F|
  constexpr int penalty(int face) const { return weight(n_faces()) + face; }
  constexpr int geometry_rows() const { return penalty(n_faces()); }

  /// Where the kernel keeps a face's rows. Slot -1 is all zero, for faces without a neighbour.
  constexpr int face_offset(int slot, int face) const
  {
    const int padded = slot + batch_size;
    return (padded / batch_size * n_faces() + face) * face_rows() * batch_size + padded % batch_size;
  }

  constexpr int scratch_size(int n_batches) const
  {
    return (n_batches + 1) * batch_size * (n() + dim * n_gradient() + 2 * n_faces() * face_rows());
  }
};

/// Consecutive cells, followed by the ring of their other face neighbours. Both are padded to whole batches.
struct Tile
{
  int n_cells;
  int n_upcoming_batches; ///< Of the next tile, whose arrays follow this one's.
  int n_batches;          ///< With the ring.
  const int *cells;       ///< The cell in each slot.
  const double *geometry; ///< `geometry_rows` for each batch.
  const int *partners;    ///< For each batch, face and lane: the neighbour's `face_offset`.
};

/// The basis on the reference cell, row-major.
struct ReferenceMatrices
{
  const double *derivatives; ///< dim x n_gradient x n
  const double *traces;      ///< n_faces x n_trace x n
};

/// Where a tile's rows begin in other fields. Any may be null.
using Wanted = std::array<const double *, 3>;

/// Sets y to the tile's rows of -A x, and spoils it up to the end of their last batch.
void tile_product(TileLayout layout, const ReferenceMatrices &reference, const Tile &tile, const double *x,
                  const Wanted &wanted, double *scratch, double *y);
} // namespace splitwave::kernels
