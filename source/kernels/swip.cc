#include "kernels/swip.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/swip.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
/// Moves values between rows and chunks, as many rows at a time as a chunk has values.
template <class Real>
struct Chunking
{
  using Row = kernels::Row<Real>;
  static constexpr int size = Chunks<Real>::size, width = Row::width, lanes = n_lanes<Real>;

#if HWY_TARGET == HWY_SCALAR
  static void pack(int n, const Row *rows, Row *chunks)
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; ++lane)
        chunks[i / size * size + lane % size][lane / size * size + i % size] = rows[i][lane];
  }

  static void subtract(int n, const Row *ours, const Row *all_faces, const std::uint32_t *partners, Row *rows)
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; ++lane)
        rows[i][lane] = ours[i / size * size + lane % size][lane / size * size + i % size] -
                        all_faces[i / size * size].lanes[std::size_t{partners[lane]} * size + i % size];
  }
#else
  /// Within each 16 bytes, which is the cheap kind of shuffle.
  static HWY_INLINE void store_transposed(const Vector<Real> (&in)[size], Row *out, int lane)
  {
    const Tag<Real> d;
    for (int half = 0; half < 2; ++half)
    {
      const auto mix = [&](int a, int b) HWY_ATTR
      { return half == 0 ? hn::InterleaveLower(d, in[a], in[b]) : hn::InterleaveUpper(d, in[a], in[b]); };
      if constexpr (size == 2)
        store(mix(0, 1), out[half], lane);
      else
      {
        const Vector<Real> even = mix(0, 2), odd = mix(1, 3);
        store(hn::InterleaveLower(d, even, odd), out[2 * half], lane);
        store(hn::InterleaveUpper(d, even, odd), out[2 * half + 1], lane);
      }
    }
  }

  template <class Part>
  static HWY_INLINE hn::Vec<Part> load_chunks(Part part, const Real *values, const std::uint32_t *partners)
  {
    if constexpr (hn::MaxLanes(Part()) == size)
      return hn::Load(part, values + std::size_t{*partners} * size);
    else
    {
      const hn::Half<Part> half;
      return hn::Combine(part, load_chunks(half, values, partners + hn::MaxLanes(half)),
                         load_chunks(half, values, partners));
    }
  }

  static HWY_INLINE void pack(int n, const Row *rows, Row *chunks)
  {
    for (int i = 0; i < n; i += size)
      for (int lane = 0; lane < width; lane += lanes)
      {
        Vector<Real> values[size];
        for (int k = 0; k < size; ++k)
          values[k] = load(rows[i + k], lane);
        store_transposed(values, chunks + i, lane);
      }
  }

  /// Sets the rows to our chunks less the partners'.
  static HWY_INLINE void subtract(int n, const Row *ours, const Row *all_faces, const std::uint32_t *partners,
                                  Row *rows)
  {
    for (int lane = 0; lane < width; lane += lanes)
    {
      std::uint32_t theirs[lanes];
      for (int k = 0; k < lanes; ++k)
        theirs[k] = partners[lane + k];
      for (int i = 0; i < n; i += size)
      {
        Vector<Real> values[size];
        for (int k = 0; k < size; ++k)
          values[k] = load(ours[i + k], lane) - load_chunks(Tag<Real>(), all_faces[i].lanes, theirs + k);
        store_transposed(values, rows + i, lane);
      }
    }
  }
#endif
};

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

template <class Real>
class SwipTerms final : public SwipKernels<Real>
{
  using Row = kernels::Row<Real>;
  static constexpr int width = Row::width, lanes = n_lanes<Real>;

  /// Each face's q, times the cell's weight in the mean.
  template <int dim>
  static HWY_INLINE void face_fluxes(int n_gradient, SwipBatch<Real> batch, Row *q)
  {
    for (int lane = 0; lane < width; lane += lanes)
    {
      const Metric<Real, dim> metric(batch.geometry, lane);
      for (int k = 0; k < n_gradient; ++k)
      {
        Vector<Real> gradient[dim], first = all<Real>(0);
        for (int a = 0; a < dim; ++a)
          gradient[a] = load(batch.gradient[a * n_gradient + k], lane);
        for (int a = 0; a < dim; ++a)
        {
          const Vector<Real> flux = metric.flux(a, gradient, batch.extra_flux, a * n_gradient + k, lane);
          store(metric.weights[a + 1] * flux, q[(a + 1) * n_gradient + k], lane);
          first = first - flux;
        }
        store(metric.weights[0] * first, q[k], lane);
      }
    }
  }

  /// -{kappa grad psi} . n [u] is a correction to the gradient, and q follows from that.
  template <int dim>
  static HWY_INLINE void lifted_fluxes(int n_gradient, SwipBatch<Real> batch, const Row *lifted, Row *q)
  {
    for (int lane = 0; lane < width; lane += lanes)
    {
      const Metric<Real, dim> metric(batch.geometry, lane);
      for (int k = 0; k < n_gradient; ++k)
      {
        const Vector<Real> first = metric.weights[0] * load(lifted[k], lane);
        Vector<Real> gradient[dim];
        for (int a = 0; a < dim; ++a)
        {
          Row &row = batch.gradient[a * n_gradient + k];
          gradient[a] = hn::NegMulAdd(metric.weights[a + 1], load(lifted[(a + 1) * n_gradient + k], lane),
                                      load(row, lane) + first);
          store(gradient[a], row, lane);
        }
        for (int a = 0; a < dim; ++a)
          store(metric.flux(a, gradient, batch.extra_flux, a * n_gradient + k, lane), q[a * n_gradient + k],
                lane);
      }
    }
  }

  /// Turns a face's jump into sigma [u] - {kappa grad u} . n.
  static HWY_INLINE void penalise(int n_trace, int n_flux, const Row &penalty, Row *face)
  {
    for (int m = 0; m < n_flux; ++m)
      for (int lane = 0; lane < width; lane += lanes)
        store(hn::MulSub(load(penalty, lane), load(face[m], lane), load(face[n_trace + m], lane)), face[m],
              lane);
    for (int m = n_flux; m < n_trace; ++m)
      for (int lane = 0; lane < width; lane += lanes)
        store(load(penalty, lane) * load(face[m], lane), face[m], lane);
  }

  const RowKernels<Real> &rows = RowKernels<Real>::chosen();

public:
  void evaluate(const SwipReference<Real> &reference, const SwipBatch<Real> &batch, const Row *u,
                Row *scratch) const override
  {
    Row *const faces = scratch, *const q = faces + reference.n_face_rows();
    rows.multiply(reference.derivatives, u, batch.gradient);
    rows.multiply(reference.traces, u, faces);
    (reference.layout.dim == 2 ? face_fluxes<2>(reference.n_gradient, batch, q)
                               : face_fluxes<3>(reference.n_gradient, batch, q));
    rows.multiply(reference.flux_traces, q, faces);
    Chunking<Real>::pack(reference.n_face_rows(), faces, batch.faces);
  }

  void integrate(const SwipReference<Real> &reference, const SwipBatch<Real> &batch, const Row *all_faces,
                 const std::uint32_t *partners, Row *scratch, Row *product) const override
  {
    const TileLayout layout = reference.layout;
    const int stride = reference.face_stride;
    Row *const faces = scratch, *const q = faces + reference.n_face_rows();
    Row *const lifted = q + reference.n_gradient_rows();
    for (int face = 0; face < layout.n_faces(); ++face)
      Chunking<Real>::subtract(stride, batch.faces + face * stride, all_faces, partners + face * width,
                               faces + face * stride);
    rows.multiply(reference.lifting, faces, lifted);
    (layout.dim == 2 ? lifted_fluxes<2>(reference.n_gradient, batch, lifted, q)
                     : lifted_fluxes<3>(reference.n_gradient, batch, lifted, q));
    for (int face = 0; face < layout.n_faces(); ++face)
      penalise(reference.n_trace, reference.n_flux,
               batch.geometry[reference.geometry_row(layout.penalty(face))], faces + face * stride);
    rows.multiply(reference.testing, faces, product);
  }
};

auto swip_kernels()
{
  return in_both_precisions<SwipKernels, SwipTerms>();
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(swip_kernels);

template <class Real>
const SwipKernels<Real> &SwipKernels<Real>::chosen()
{
  return *std::get<const SwipKernels *>(HWY_DYNAMIC_DISPATCH(swip_kernels)());
}

template <class Real>
SwipReference<Real>::SwipReference(TileLayout layout, const ReferenceMatrices &matrices)
    : layout(layout), n(layout.n()), n_gradient(layout.n_gradient()), n_trace(layout.n_trace()),
      n_flux(layout.n_flux()), face_stride(round_up(layout.face_rows(), Chunks<Real>::size))
{
  const MatrixEntries::Block gradient{matrices.derivatives, n_gradient_rows(), n};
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
  testing = SparseMatrix<Real>(to_product.add_transposed(0, n_face_rows(), gradient));
}

template struct SwipReference<float>;
template struct SwipReference<double>;
template class SwipKernels<float>;
template class SwipKernels<double>;
} // namespace splitwave::kernels
#endif
