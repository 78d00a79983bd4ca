#include "kernels/stretch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stretch.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
template <class Real>
class Stretching final : public StretchKernels<Real>
{
  using Row = kernels::Row<Real>;
  using Filter = typename StretchKernels<Real>::Filter;
  static constexpr int width = Row::width, lanes = n_lanes<Real>;

  template <int dim>
  static HWY_INLINE void transform_in(int n, const Row *matrix, int row_stride, int column_stride,
                                      const Row *x, Row *y)
  {
    for (int lane = 0; lane < width; lane += lanes)
    {
      Vector<Real> entries[dim][dim], in[dim];
      for (int a = 0; a < dim; ++a)
        for (int b = 0; b < dim; ++b)
          entries[a][b] = load(matrix[a * row_stride + b * column_stride], lane);
      for (int k = 0; k < n; ++k)
      {
        for (int b = 0; b < dim; ++b)
          in[b] = load(x[b * n + k], lane);
        for (int a = 0; a < dim; ++a)
        {
          Vector<Real> sum = entries[a][0] * in[0];
          for (int b = 1; b < dim; ++b)
            sum = hn::MulAdd(entries[a][b], in[b], sum);
          store(sum, y[a * n + k], lane);
        }
      }
    }
  }

  static constexpr int n_vectors = width / lanes;

public:
  void transform(int dim, int n, const Row *matrix, int row_stride, int column_stride, const Row *x,
                 Row *y) const override
  {
    (dim == 2 ? transform_in<2>(n, matrix, row_stride, column_stride, x, y)
              : transform_in<3>(n, matrix, row_stride, column_stride, x, y));
  }

  void filter_flux(int n_points, std::span<const Filter> filters, Real leak, Row *signal) const override
  {
    for (int q = 0; q < n_points; ++q)
    {
      Vector<Real> passed[n_vectors], sums[n_vectors];
      for (int k = 0; k < n_vectors; ++k)
      {
        passed[k] = load(signal[q], k * lanes);
        sums[k] = all<Real>(0);
      }
      for (const auto [up, down, memories] : filters)
        for (int k = 0, lane = 0; k < n_vectors; ++k, lane += lanes)
        {
          const Vector<Real> memory = load(memories[q], lane), output = passed[k] + memory;
          const Vector<Real> loss = hn::MulAdd(load(down[q], lane), output, all(leak) * memory);
          const Vector<Real> next = memory + hn::MulSub(load(up[q], lane), passed[k], loss);
          store(next, memories[q], lane);
          sums[k] = sums[k] + next;
          passed[k] = output;
        }
      for (int k = 0; k < n_vectors; ++k)
        store(sums[k], signal[q], k * lanes);
    }
  }

  void filter_inertia(int n_points, std::span<const Filter> filters, Real leak, bool advances,
                      Row *rate) const override
  {
    for (int q = 0; q < n_points; ++q)
    {
      Vector<Real> sums[n_vectors];
      for (int k = 0; k < n_vectors; ++k)
        sums[k] = all<Real>(0);
      for (const auto [up, down, memories] : filters)
        for (int k = 0, lane = 0; k < n_vectors; ++k, lane += lanes)
        {
          const Vector<Real> damping = load(up[q], lane), stored = load(memories[q], lane);
          const Vector<Real> memory = hn::MulAdd(damping, load(rate[q], lane), stored);
          if (advances)
            store(stored + hn::MulSub(damping, sums[k], all(leak) * memory), memories[q], lane);
          sums[k] = sums[k] + memory;
        }
      for (int k = 0; k < n_vectors; ++k)
        store(sums[k], rate[q], k * lanes);
    }
  }
};

auto stretch_kernels()
{
  return in_both_precisions<StretchKernels, Stretching>();
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(stretch_kernels);

template <class Real>
const StretchKernels<Real> &StretchKernels<Real>::chosen()
{
  return *std::get<const StretchKernels *>(HWY_DYNAMIC_DISPATCH(stretch_kernels)());
}

template class StretchKernels<float>;
template class StretchKernels<double>;
} // namespace splitwave::kernels
#endif
