#include "kernels/swip.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/swip.cc"
#include <hwy/foreach_target.h>

#include "kernels/chunks-inl.h"
#include "kernels/workbench-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
/// A vector of cells' geometry, in registers.
template <class Real, int dim>
struct Metric
{
  static constexpr TileLayout layout{dim, 1};

  HWY_INLINE Metric(const Row<Real> *geometry, int lane)
  {
    for (int a = 0; a < dim; ++a)
      for (int b = 0; b < dim; ++b)
        entries[a][b] = load(geometry[SwipReference<Real>::geometry_row(layout.metric(a, b))], lane);
    for (int face = 0; face <= dim; ++face)
      weights[face] = load(geometry[SwipReference<Real>::geometry_row(layout.weight(face))], lane);
  }

  /// Component `a` of q, plus a row that may be null.
  HWY_INLINE Vector<Real> flux(int a, const Vector<Real> (&gradient)[dim], const Row<Real> *extra, int row,
                               int lane) const
  {
    Vector<Real> sum = entries[a][0] * gradient[0];
    for (int b = 1; b < dim; ++b)
      sum = hn::MulAdd(entries[a][b], gradient[b], sum);
    return extra == nullptr ? sum : sum + load(extra[row], lane);
  }

  Vector<Real> entries[dim][dim];
  Vector<Real> weights[dim + 1];
};

/// The SWIP terms, on either workbench.
template <class Real, class Bench>
struct SwipTerms
{
  using Row = kernels::Row<Real>;
  static constexpr int dim = Bench::dim, lanes = n_lanes<Real>;

  /// Each face's q, times the cell's weight in the mean.
  static HWY_INLINE void face_fluxes(const SwipBatch<Real> &batch, Bench &bench, int lane)
  {
    const Metric<Real, dim> metric(batch.geometry, lane);
    const int n = bench.n_gradient;
    for (int k = 0; k < n; ++k)
    {
      Vector<Real> gradient[dim], first = all<Real>(0);
      for (int a = 0; a < dim; ++a)
        gradient[a] = load(batch.gradient[a * n + k], lane);
      for (int a = 0; a < dim; ++a)
      {
        const Vector<Real> flux = metric.flux(a, gradient, batch.extra_flux, a * n + k, lane);
        store(metric.weights[a + 1] * flux, bench.on_faces[(a + 1) * n + k], lane);
        first = first - flux;
      }
      store(metric.weights[0] * first, bench.on_faces[k], lane);
    }
  }

  /// -{kappa grad psi} . n [u] is a correction to the gradient, and q follows from that.
  static HWY_INLINE void lifted_fluxes(const SwipBatch<Real> &batch, Bench &bench, int lane)
  {
    const Metric<Real, dim> metric(batch.geometry, lane);
    const int n = bench.n_gradient;
    for (int k = 0; k < n; ++k)
    {
      const Vector<Real> first = metric.weights[0] * load(bench.on_faces[k], lane);
      Vector<Real> gradient[dim];
      for (int a = 0; a < dim; ++a)
      {
        Row &row = batch.gradient[a * n + k];
        gradient[a] = hn::NegMulAdd(metric.weights[a + 1], load(bench.on_faces[(a + 1) * n + k], lane),
                                    load(row, lane) + first);
        store(gradient[a], row, lane);
      }
      for (int a = 0; a < dim; ++a)
        store(metric.flux(a, gradient, batch.extra_flux, a * n + k, lane), bench.q[a * n + k], lane);
    }
  }

  /// Turns each face's jump into sigma [u] - {kappa grad u} . n.
  static HWY_INLINE void penalise(const SwipBatch<Real> &batch, Bench &bench, int lane)
  {
#pragma GCC unroll 4
    for (int face = 0; face <= dim; ++face)
    {
      const Vector<Real> penalty =
          load(batch.geometry[SwipSizes<Real>::geometry_row(TileLayout{dim, 1}.penalty(face))], lane);
      auto *const jump = bench.faces + face * bench.face_stride;
      for (int m = 0; m < bench.n_flux; ++m)
        store(hn::MulSub(penalty, load(jump[m], lane), load(jump[bench.n_trace + m], lane)), jump[m], lane);
      for (int m = bench.n_flux; m < bench.n_trace; ++m)
        store(penalty * load(jump[m], lane), jump[m], lane);
    }
  }

  static void evaluate(const SwipReference<Real> &reference, const SwipBatch<Real> &cells, const Row *u,
                       Row *scratch)
  {
    const SwipBatch<Real> batch{cells.geometry, cells.extra_flux, cells.gradient,
                                cells.faces}; // In registers.
#pragma GCC unroll 1
    for (int first = 0; first < Row::width; first += Bench::width)
    {
      Bench bench(reference, scratch, first);
      bench.differentiate_and_trace(u, batch.gradient);
      for (int lane = 0; lane < Bench::width; lane += lanes)
        face_fluxes(batch, bench, first + lane);
      bench.trace_fluxes();
#pragma GCC unroll 4
      for (int face = 0, row = 0; face <= dim; ++face, row += bench.face_stride)
        for (int lane = 0; lane < Bench::width; lane += lanes)
          Chunking<Real>::pack(bench.face_stride, bench.faces + row, batch.faces + row, first + lane);
    }
  }

  static void integrate(const SwipReference<Real> &reference, const SwipBatch<Real> &cells,
                        const Row *all_faces, const std::uint32_t *partners, Row *scratch, Row *product)
  {
    const SwipBatch<Real> batch{cells.geometry, cells.extra_flux, cells.gradient,
                                cells.faces}; // In registers.
#pragma GCC unroll 1
    for (int first = 0; first < Row::width; first += Bench::width)
    {
      Bench bench(reference, scratch, first);
#pragma GCC unroll 4
      for (int face = 0, row = 0; face <= dim; ++face, row += bench.face_stride)
        for (int lane = 0; lane < Bench::width; lane += lanes)
          Chunking<Real>::subtract(bench.face_stride, batch.faces + row, all_faces,
                                   partners + face * Row::width, bench.faces + row, first + lane);
      bench.lift_jumps();
      for (int lane = 0; lane < Bench::width; lane += lanes)
      {
        lifted_fluxes(batch, bench, first + lane);
        penalise(batch, bench, first + lane);
      }
      bench.test(product);
    }
  }
};

template <class Real, class Bench>
constexpr SwipKernels<Real> kernels_on{SwipTerms<Real, Bench>::evaluate, SwipTerms<Real, Bench>::integrate};

/// Registers serve up to this degree.
constexpr int low_degree(int dim)
{
  return HWY_TARGET == HWY_SCALAR ? 0 : dim == 2 ? 2 : 1;
}

template <class Real, int dim, int highest = low_degree(dim)>
SwipKernels<Real> kernels_for(int degree)
{
  if constexpr (highest == 0)
    return kernels_on<Real, RowBench<Real, dim>>;
  else
    return degree == highest ? kernels_on<Real, RegisterBench<Real, dim, highest>>
                             : kernels_for<Real, dim, highest - 1>(degree);
}

std::tuple<SwipKernels<float>, SwipKernels<double>> swip_kernels(TileLayout layout)
{
  if (layout.dim == 2)
    return {kernels_for<float, 2>(layout.degree), kernels_for<double, 2>(layout.degree)};
  return {kernels_for<float, 3>(layout.degree), kernels_for<double, 3>(layout.degree)};
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(swip_kernels);

template <class Real>
SwipKernels<Real> SwipKernels<Real>::chosen(TileLayout layout)
{
  return std::get<SwipKernels>(HWY_DYNAMIC_DISPATCH(swip_kernels)(layout));
}

template <class Real>
SwipReference<Real>::SwipReference(TileLayout layout, const ReferenceMatrices &matrices)
    : SwipSizes<Real>{layout},
      dense_derivatives(matrices.derivatives, matrices.derivatives + this->n_gradient_rows() * this->n),
      dense_traces(matrices.traces, matrices.traces + layout.n_faces() * this->n_trace * this->n)
{
  const int n = this->n, n_gradient = this->n_gradient, n_trace = this->n_trace, n_flux = this->n_flux,
            face_stride = this->face_stride;
  const MatrixEntries::Block gradient{matrices.derivatives, this->n_gradient_rows(), n};
  MatrixEntries to_faces, flux_to_faces, from_jumps, to_product;
  for (int face = 0; face < layout.n_faces(); ++face)
  {
    // The bases are sorted by degree, so the traces of one degree less are a corner of the same matrix.
    const MatrixEntries::Block trace{matrices.traces + face * n_trace * n, n_trace, n},
        flux_trace{trace.values, n_flux, n_gradient, n};
    to_faces.add(face * face_stride, 0, trace);
    flux_to_faces.add(face * face_stride + n_trace, face * n_gradient, flux_trace);
    from_jumps.add_transposed(face * n_gradient, face * face_stride, flux_trace);
    to_product.add_transposed(0, face * face_stride, trace);
  }
  derivatives = SparseMatrix<Real>(MatrixEntries().add(0, 0, gradient));
  traces = SparseMatrix<Real>(to_faces);
  flux_traces = SparseMatrix<Real>(flux_to_faces);
  lifting = SparseMatrix<Real>(from_jumps);
  testing = SparseMatrix<Real>(to_product.add_transposed(0, this->n_face_rows(), gradient));
}

template struct SwipReference<float>;
template struct SwipReference<double>;
template struct SwipKernels<float>;
template struct SwipKernels<double>;
} // namespace splitwave::kernels
#endif
