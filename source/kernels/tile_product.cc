#include <splitwave/kernels/tile_product.h>

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tile_product.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, batch_size> d;
using Lanes = hn::Vec<decltype(d)>;

/// A reference matrix whose rows belong to polynomials in `row_dim` variables, up to `row_degree`. The bases
/// are orthogonal and sorted by degree, so a row of degree k is zero in the columns of degree below k +
/// shift.
template <int dim, int row_dim, int row_degree, int n_columns, int stride, int shift>
struct Staircase
{
  using Above = Staircase<dim, row_dim, row_degree - 1, n_columns, stride, shift>;
  static constexpr int first_row = n_polynomials(row_dim, row_degree - 1);
  static constexpr int last_row = n_polynomials(row_dim, row_degree);
  static constexpr int first_column = n_polynomials(dim, row_degree + shift - 1);

  static HWY_INLINE void multiply(const double *matrix, const Lanes *x, Lanes *y)
  {
    if constexpr (row_degree > 0)
      Above::multiply(matrix, x, y);
    for (int row = first_row; row < last_row; ++row)
    {
      Lanes sum = hn::Set(d, matrix[row * stride + first_column]) * x[first_column];
#pragma GCC unroll 35
      for (int column = first_column + 1; column < n_columns; ++column)
        sum = hn::MulAdd(hn::Set(d, matrix[row * stride + column]), x[column], sum);
      y[row] = sum;
    }
  }

  static HWY_INLINE void add_transposed(const double *matrix, const Lanes *x, Lanes *y)
  {
    if constexpr (row_degree > 0)
      Above::add_transposed(matrix, x, y);
    for (int row = first_row; row < last_row; ++row)
#pragma GCC unroll 35
      for (int column = first_column; column < n_columns; ++column)
        y[column] = hn::MulAdd(hn::Set(d, matrix[row * stride + column]), x[row], y[column]);
  }
};

/// With q_f = kappa |K| grad(lambda_f) . grad(u), the flux through the face opposite corner f is -dim q_f.
/// So the metric serves the cell term and the face terms alike.
template <int dim, int degree>
struct TileProduct
{
  static constexpr TileLayout layout{dim, degree};
  static constexpr int n = layout.n(), n_faces = layout.n_faces(), n_gradient = layout.n_gradient();
  static constexpr int n_trace = layout.n_trace(), n_flux = layout.n_flux(), face_rows = layout.face_rows();
  static constexpr int lanes = hn::MaxLanes(d);
  using Derivative = Staircase<dim, dim, degree - 1, n, n, 1>;
  using Trace = Staircase<dim, dim - 1, degree, n, n, 0>;
  using FluxTrace = Staircase<dim, dim - 1, degree - 1, n_gradient, n, 0>;

  static HWY_INLINE Lanes load(const double *rows, int row) { return hn::LoadU(d, rows + row * batch_size); }
  static HWY_INLINE void store(Lanes values, double *rows, int row)
  {
    hn::Store(values, d, rows + row * batch_size);
  }

  static HWY_INLINE void apply_metric(const double *geometry, const Lanes (*gradient)[n_gradient],
                                      Lanes (*q)[n_gradient])
  {
    for (int a = 0; a < dim; ++a)
      for (int k = 0; k < n_gradient; ++k)
      {
        q[a][k] = load(geometry, layout.metric(a, 0)) * gradient[0][k];
        for (int b = 1; b < dim; ++b)
          q[a][k] = hn::MulAdd(load(geometry, layout.metric(a, b)), gradient[b][k], q[a][k]);
      }
  }

  static HWY_INLINE void evaluate(const ReferenceMatrices &reference, const double *geometry,
                                  const double *values, double *HWY_RESTRICT gradients,
                                  double *HWY_RESTRICT faces)
  {
    Lanes u[n], gradient[dim][n_gradient], q[n_faces][n_gradient];
    for (int i = 0; i < n; ++i)
      u[i] = load(values, i) * load(geometry, layout.scale());
#pragma GCC unroll 3
    for (int a = 0; a < dim; ++a)
    {
      Derivative::multiply(reference.derivatives + a * n_gradient * n, u, gradient[a]);
      for (int k = 0; k < n_gradient; ++k)
        store(gradient[a][k], gradients, a * n_gradient + k);
    }
    apply_metric(geometry, gradient, q + 1);
    for (int k = 0; k < n_gradient; ++k)
      q[0][k] = hn::Neg(dim == 2 ? q[1][k] + q[2][k] : q[1][k] + q[2][k] + q[dim][k]);

#pragma GCC unroll 4
    for (int face = 0; face < n_faces; ++face)
    {
      Lanes trace[n_trace], flux[n_flux];
      Trace::multiply(reference.traces + face * n_trace * n, u, trace);
      FluxTrace::multiply(reference.traces + face * n_trace * n, q[face], flux);
      for (int m = 0; m < n_trace; ++m)
        store(trace[m], faces, face * face_rows + m);
      for (int m = 0; m < n_flux; ++m)
        store(flux[m] * load(geometry, layout.weight(face)), faces, face * face_rows + n_trace + m);
    }
  }

  static HWY_INLINE void integrate(const ReferenceMatrices &reference, const double *geometry,
                                   const double *gradients, const double *ours, const double *theirs,
                                   double *HWY_RESTRICT values)
  {
    Lanes y[n], gradient[dim][n_gradient], q[dim][n_gradient];
    for (Lanes &entry : y)
      entry = hn::Zero(d);
    for (int a = 0; a < dim; ++a)
      for (int k = 0; k < n_gradient; ++k)
        gradient[a][k] = load(gradients, a * n_gradient + k);

#pragma GCC unroll 4
    for (int face = 0; face < n_faces; ++face)
    {
      Lanes difference[face_rows], flux[n_trace], lifted[n_gradient];
      for (int m = 0; m < face_rows; ++m)
        difference[m] = load(ours, face * face_rows + m) - load(theirs, face * face_rows + m);

      // (sigma [u] - {kappa grad u} . n) [psi]
      for (int m = 0; m < n_trace; ++m)
        flux[m] = load(geometry, layout.penalty(face)) * difference[m];
      for (int m = 0; m < n_flux; ++m)
        flux[m] = flux[m] - difference[n_trace + m];
      Trace::add_transposed(reference.traces + face * n_trace * n, flux, y);

      // -{kappa grad psi} . n [u], as a correction to the gradient of u
      for (Lanes &entry : lifted)
        entry = hn::Zero(d);
      for (int m = 0; m < n_flux; ++m)
        difference[m] = difference[m] * load(geometry, layout.weight(face));
      FluxTrace::add_transposed(reference.traces + face * n_trace * n, difference, lifted);
      for (int k = 0; k < n_gradient; ++k)
        if (face > 0)
          gradient[face - 1][k] = gradient[face - 1][k] - lifted[k];
        else
          for (int a = 0; a < dim; ++a)
            gradient[a][k] = gradient[a][k] + lifted[k];
    }

    apply_metric(geometry, gradient, q);
#pragma GCC unroll 3
    for (int a = 0; a < dim; ++a)
      Derivative::add_transposed(reference.derivatives + a * n_gradient * n, q[a], y);
    for (int i = 0; i < n; ++i)
      store(y[i] * hn::Neg(load(geometry, layout.scale())), values, i);
  }

  /// Scalar copies, a whole tile ahead of their use, beat the gather instructions.
  template <int count>
  static HWY_INLINE void copy(const double *HWY_RESTRICT from, int from_stride, double *HWY_RESTRICT to,
                              int to_stride)
  {
#pragma GCC unroll 35
    for (int i = 0; i < count; ++i)
      to[i * to_stride] = from[i * from_stride];
  }

  template <int n_lines>
  static HWY_INLINE void fetch(const void *start)
  {
#pragma GCC unroll 16
    for (int line = 0; line < n_lines; ++line)
      __builtin_prefetch(static_cast<const char *>(start) + 64 * line, 0, 2);
  }

  static HWY_INLINE void fetch_upcoming(const Tile &tile, int batch, const double *x)
  {
    const int slot = (tile.n_batches + batch) * batch_size;
    fetch<layout.geometry_rows()>(tile.geometry + slot * layout.geometry_rows());
    fetch<2>(tile.partners + slot * n_faces);
    for (int lane = 0; lane < batch_size; ++lane)
      fetch<(n + 7) / 8>(x + static_cast<std::size_t>(tile.cells[slot + lane]) * n + std::min(n - 1, 3));
  }

  static void run(const ReferenceMatrices &reference, const Tile &tile, const double *x, const Wanted &wanted,
                  double *scratch, double *y)
  {
    constexpr int value_size = n * batch_size, gradient_size = dim * n_gradient * batch_size;
    constexpr int face_size = n_faces * face_rows * batch_size,
                  geometry_size = layout.geometry_rows() * batch_size;
    const int n_own_batches = round_up(tile.n_cells, batch_size) / batch_size;
    double *faces = scratch, *ours = faces + face_size, *values = ours + tile.n_batches * face_size;
    double *gradients = values + tile.n_batches * value_size,
           *theirs = gradients + tile.n_batches * gradient_size;
    std::fill_n(faces, face_size, 0.0);

    fetch<20>(tile.cells + tile.n_batches * batch_size);
    for (int batch = 0; batch < tile.n_batches; ++batch)
#pragma GCC unroll 1
      for (int lane = 0; lane < batch_size; ++lane)
        copy<n>(x + static_cast<std::size_t>(tile.cells[batch * batch_size + lane]) * n, 1,
                values + batch * value_size + lane, batch_size);

    for (int batch = 0; batch < tile.n_batches; ++batch)
    {
      if (batch < tile.n_upcoming_batches)
        fetch_upcoming(tile, batch, x);
      for (int lane = 0; lane < batch_size; lane += lanes)
        evaluate(reference, tile.geometry + batch * geometry_size + lane, values + batch * value_size + lane,
                 gradients + batch * gradient_size + lane, ours + batch * face_size + lane);
    }

    for (int row = 0; row < n_own_batches * n_faces; ++row)
#pragma GCC unroll 1
      for (int lane = 0; lane < batch_size; ++lane)
        copy<face_rows>(faces + tile.partners[row * batch_size + lane], batch_size,
                        theirs + row * face_rows * batch_size + lane, batch_size);

    for (int batch = 0; batch < n_own_batches; ++batch)
    {
      for (const double *rows : wanted)
        if (rows != nullptr)
          fetch<n>(rows + batch * value_size);
      for (int lane = 0; lane < batch_size; lane += lanes)
        integrate(reference, tile.geometry + batch * geometry_size + lane,
                  gradients + batch * gradient_size + lane, ours + batch * face_size + lane,
                  theirs + batch * face_size + lane, values + batch * value_size + lane);
#pragma GCC unroll 1
      for (int lane = 0; lane < batch_size; ++lane)
        copy<n>(values + batch * value_size + lane, batch_size, y + batch * value_size + lane * n, 1);
    }
  }
};

void tile_product(TileLayout layout, const ReferenceMatrices &reference, const Tile &tile, const double *x,
                  const Wanted &wanted, double *scratch, double *y)
{
  constexpr std::array triangles{TileProduct<2, 1>::run, TileProduct<2, 2>::run, TileProduct<2, 3>::run,
                                 TileProduct<2, 4>::run, TileProduct<2, 5>::run, TileProduct<2, 6>::run};
  constexpr std::array tetrahedra{TileProduct<3, 1>::run, TileProduct<3, 2>::run, TileProduct<3, 3>::run,
                                  TileProduct<3, 4>::run};
  const auto run = layout.dim == 2 ? triangles.at(layout.degree - 1) : tetrahedra.at(layout.degree - 1);
  run(reference, tile, x, wanted, scratch, y);
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(tile_product);

void tile_product(TileLayout layout, const ReferenceMatrices &reference, const Tile &tile, const double *x,
                  const Wanted &wanted, double *scratch, double *y)
{
  HWY_DYNAMIC_DISPATCH(tile_product)(layout, reference, tile, x, wanted, scratch, y);
}
} // namespace splitwave::kernels
#endif
