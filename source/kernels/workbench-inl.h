// Highway compiles this once for each instruction set, hence the guard that toggles.
#if defined(SPLITWAVE_WORKBENCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLITWAVE_WORKBENCH_INL_H
#undef SPLITWAVE_WORKBENCH_INL_H
#else
#define SPLITWAVE_WORKBENCH_INL_H
#endif

#include "kernels/lanes-inl.h"
#include "kernels/swip.h"

HWY_BEFORE_NAMESPACE();
/// A *workbench* holds the SWIP product's intermediate values for `width` lanes, and applies the reference
/// cell's matrices to them.
namespace splitwave::kernels::HWY_NAMESPACE
{
/// For a high degree, where the matrices are the work: whole rows in the first cache.
template <class Real, int dimension>
struct RowBench : SwipSizes<Real>
{
  using Row = kernels::Row<Real>;
  static constexpr int dim = dimension, width = Row::width;

  HWY_INLINE RowBench(const SwipReference<Real> &reference, Row *scratch, int)
      : SwipSizes<Real>(reference), reference(reference), faces(scratch), q(faces + reference.n_face_rows()),
        on_faces(q + reference.n_gradient_rows())
  {
  }

  HWY_INLINE void differentiate_and_trace(const Row *u, Row *gradient)
  {
    multiply(reference.derivatives, u, gradient);
    multiply(reference.traces, u, faces);
  }

  HWY_INLINE void trace_fluxes() { multiply(reference.flux_traces, on_faces, faces); }
  HWY_INLINE void lift_jumps() { multiply(reference.lifting, faces, on_faces); }
  HWY_INLINE void test(Row *product) { multiply(reference.testing, faces, product); }

  HWY_INLINE void multiply(const SparseMatrix<Real> &matrix, const Row *x, Row *y) const
  {
    reference.arithmetic.multiply(matrix, x, y);
  }

  const SwipReference<Real> &reference;
  Row *faces;
  Row *q;
  Row *on_faces; ///< A polynomial of the gradient's degree for each face.
};

/// For a low degree, where storing the values would be the work: one vector at a time, in registers.
template <class Real, int dimension, int degree>
struct RegisterBench
{
  using Row = kernels::Row<Real>;
  static constexpr SwipSizes<Real> sizes{{dimension, degree}};
  static constexpr int dim = dimension, width = n_lanes<Real>, n = sizes.n, n_gradient = sizes.n_gradient,
                       n_trace = sizes.n_trace, n_flux = sizes.n_flux, face_stride = sizes.face_stride;

  HWY_INLINE RegisterBench(const SwipReference<Real> &reference, Row *, int lane)
      : derivatives(reference.dense_derivatives.data()), traces(reference.dense_traces.data()), lane(lane)
  {
  }

  /// Adds a product with a matrix, or with its transpose. The bases are orthogonal and sorted by degree, so a
  /// row of degree k is zero in the columns of degree below k + shift.
  template <bool transposed, int row_dim, int row_degree, int n_columns, int shift>
  static HWY_INLINE void add_product(const Real *matrix, const Vector<Real> *x, Vector<Real> *y)
  {
    if constexpr (row_degree > 0)
      add_product<transposed, row_dim, row_degree - 1, n_columns, shift>(matrix, x, y);
    constexpr int first_row = n_polynomials(row_dim, row_degree - 1),
                  last_row = n_polynomials(row_dim, row_degree),
                  first_column = n_polynomials(dim, row_degree + shift - 1);
    for (int i = first_row; i < last_row; ++i)
      for (int j = first_column; j < n_columns; ++j)
        y[transposed ? j : i] =
            hn::MulAdd(all(matrix[i * n + j]), x[transposed ? i : j], y[transposed ? j : i]);
  }

  template <bool transposed>
  HWY_INLINE void add_derivative(int axis, const Vector<Real> *x, Vector<Real> *y) const
  {
    add_product<transposed, dim, degree - 1, n, 1>(derivatives + axis * n_gradient * n, x, y);
  }

  /// Of polynomials up to `highest` degree.
  template <bool transposed, int highest>
  HWY_INLINE void add_trace(int face, const Vector<Real> *x, Vector<Real> *y) const
  {
    add_product<transposed, dim - 1, highest, n_polynomials(dim, highest), 0>(traces + face * n_trace * n, x,
                                                                              y);
  }

  HWY_INLINE void differentiate_and_trace(const Row *u, Row *gradient)
  {
    Vector<Real> values[n];
    for (int i = 0; i < n; ++i)
      values[i] = load(u[i], lane);
#pragma GCC unroll 4
    for (int axis = 0; axis < dim; ++axis)
    {
      Vector<Real> slope[n_gradient]{};
      add_derivative<false>(axis, values, slope);
      for (int k = 0; k < n_gradient; ++k)
        store(slope[k], gradient[axis * n_gradient + k], lane);
    }
#pragma GCC unroll 4
    for (int face = 0; face <= dim; ++face)
      add_trace<false, degree>(face, values, faces + face * face_stride);
  }

  HWY_INLINE void trace_fluxes()
  {
#pragma GCC unroll 4
    for (int face = 0; face <= dim; ++face)
      add_trace<false, degree - 1>(face, on_faces + face * n_gradient, faces + face * face_stride + n_trace);
  }

  HWY_INLINE void lift_jumps()
  {
#pragma GCC unroll 4
    for (int face = 0; face <= dim; ++face)
      add_trace<true, degree - 1>(face, faces + face * face_stride, on_faces + face * n_gradient);
  }

  HWY_INLINE void test(Row *product)
  {
    Vector<Real> sums[n]{};
#pragma GCC unroll 4
    for (int face = 0; face <= dim; ++face)
      add_trace<true, degree>(face, faces + face * face_stride, sums);
#pragma GCC unroll 4
    for (int axis = 0; axis < dim; ++axis)
      add_derivative<true>(axis, q + axis * n_gradient, sums);
    for (int i = 0; i < n; ++i)
      store(sums[i], product[i], lane);
  }

  const Real *derivatives, *traces;
  int lane;
  Vector<Real> faces[(dim + 1) * face_stride]{};
  Vector<Real> q[dim * n_gradient]{};
  Vector<Real> on_faces[(dim + 1) * n_gradient]{};
};
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
