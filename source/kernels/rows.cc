#include "kernels/rows.h"

#include "kernels/sparse_matrix.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rows.cc"
#include <hwy/foreach_target.h>

#include "kernels/columns-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
template <class Real>
class RowArithmetic final : public RowKernels<Real>
{
  using Row = kernels::Row<Real>;
  static constexpr int width = Row::width, lanes = n_lanes<Real>;

  /// Three rows by four vectors, their three factors and one load fill AVX2's sixteen registers.
  static constexpr int n_vectors = std::min(4, width / lanes);

  template <int n_rows>
  static HWY_INLINE void multiply_groups(const SparseMatrix<Real> &matrix, const int *&columns,
                                         const Real *&values, int lane, const Row *x, Row *y)
  {
    for (const auto &group : matrix.groups[n_rows - 1])
    {
      Vector<Real> sums[n_rows][n_vectors];
      for (int i = 0; i < n_rows; ++i)
        for (int k = 0; k < n_vectors; ++k)
          sums[i][k] = all<Real>(0);
      for (const int *const end = columns + group.n_columns; columns != end; ++columns, values += n_rows)
        for (int k = 0; k < n_vectors; ++k)
        {
          const Vector<Real> input = load(x[*columns], lane + k * lanes);
          for (int i = 0; i < n_rows; ++i)
            sums[i][k] = hn::MulAdd(all(values[i]), input, sums[i][k]);
        }
      for (int i = 0; i < n_rows; ++i)
      {
        Row &output = y[group.rows[i]];
        for (int k = 0; k < n_vectors; ++k)
          store(sums[i][k], output, lane + k * lanes);
      }
    }
  }

public:
  void multiply(const SparseMatrix<Real> &matrix, const Row *x, Row *y) const override
  {
    for (int lane = 0; lane < width; lane += n_vectors * lanes)
    {
      const int *columns = matrix.columns.data();
      const Real *values = matrix.values.data();
      multiply_groups<1>(matrix, columns, values, lane, x, y);
      multiply_groups<2>(matrix, columns, values, lane, x, y);
      multiply_groups<3>(matrix, columns, values, lane, x, y);
    }
  }

  void add_symmetric(int n, const Row *block, const Row *x, Row *y) const override
  {
    for (int i = 0; i < n; block += ++i)
      for (int lane = 0; lane < width; lane += lanes)
      {
        const Vector<Real> own = load(x[i], lane);
        Vector<Real> sum = hn::MulAdd(load(block[i], lane), own, load(y[i], lane));
        for (int j = 0; j < i; ++j)
        {
          const Vector<Real> entry = load(block[j], lane);
          sum = hn::MulAdd(entry, load(x[j], lane), sum);
          store(hn::MulAdd(entry, own, load(y[j], lane)), y[j], lane);
        }
        store(sum, y[i], lane);
      }
  }

  void scale(int n, const Row &factor, Row *y) const override
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; lane += lanes)
        store(load(factor, lane) * load(y[i], lane), y[i], lane);
  }

  void add(int n, const Row *y, Real factor, const Row *x, Row *sum) const override
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; lane += lanes)
        store(hn::MulAdd(all(factor), load(x[i], lane), load(y[i], lane)), sum[i], lane);
  }

  void kick_and_drift(int n, const Row *kick, Row *rate, Row *position) const override
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; lane += lanes)
      {
        const Vector<Real> kicked = load(rate[i], lane) + load(kick[i], lane);
        store(kicked, rate[i], lane);
        store(load(position[i], lane) + kicked, position[i], lane);
      }
  }

  Row dot(int n, const Row *x, const Row *y) const override
  {
    Row sums;
    for (int lane = 0; lane < width; lane += lanes)
    {
      Vector<Real> sum = all<Real>(0);
      for (int i = 0; i < n; ++i)
        sum = hn::MulAdd(load(x[i], lane), load(y[i], lane), sum);
      store(sum, sums, lane);
    }
    return sums;
  }

  Real largest(int n, const Row *x) const override
  {
    Vector<Real> most = all<Real>(0);
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; lane += lanes)
        most = hn::Max(most, hn::Abs(load(x[i], lane)));
    return hn::GetLane(hn::MaxOfLanes(Tag<Real>(), most));
  }

  void gather(int n, const double *const *starts, const double *factors, Row *rows) const override
  {
    for (int lane = 0; lane < width; lane += n_lanes<double>)
    {
      const Vector<double> factor = hn::LoadU(Tag<double>(), factors + lane);
      for_each_pair(n,
                    [&](int i) HWY_ATTR
                    {
                      const auto [first, second] = load_columns(starts + lane, i);
                      store_narrowed(factor * first, rows[i], lane);
                      store_narrowed(factor * second, rows[i + 1], lane);
                    });
    }
  }

  void scatter(int n, const Row *rows, const double *factors, double *const *starts) const override
  {
    for (int lane = 0; lane < width; lane += n_lanes<double>)
    {
      const Vector<double> factor = hn::LoadU(Tag<double>(), factors + lane);
      for_each_pair(n,
                    [&](int i) HWY_ATTR
                    {
                      store_columns(
                          {factor * load_widened(rows[i], lane), factor * load_widened(rows[i + 1], lane)},
                          starts + lane, i);
                    });
    }
  }
};

auto row_kernels()
{
  return in_both_precisions<RowKernels, RowArithmetic>();
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(row_kernels);

template <class Real>
const RowKernels<Real> &RowKernels<Real>::chosen()
{
  return *std::get<const RowKernels *>(HWY_DYNAMIC_DISPATCH(row_kernels)());
}

template class RowKernels<float>;
template class RowKernels<double>;
} // namespace splitwave::kernels
#endif
