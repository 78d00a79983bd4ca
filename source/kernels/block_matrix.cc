#include <splitwave/kernels/block_matrix.h>

#include "base/assertion.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/block_matrix.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// The lanes run down a column. Those past its end read the next column, and are dropped.
template <int n>
struct RowProducts
{
  static void run(const BlockMatrix &matrix, int first, int last, double factor, const double *x, double *y)
  {
    constexpr hn::CappedTag<double, 8> d;
    constexpr int lanes = hn::MaxLanes(d), n_vectors = round_up(n, lanes) / lanes;
    for (int row = first; row < last; ++row, y += n)
    {
      hn::Vec<decltype(d)> sums[n_vectors];
      for (auto &sum : sums)
        sum = hn::Zero(d);
      const double *entries = matrix.block(row, 0);
      for (const std::size_t column : matrix.columns(row))
        for (int j = 0; j < n; ++j, entries += n)
          for (int k = 0; k < n_vectors; ++k)
            sums[k] = hn::MulAdd(hn::LoadU(d, entries + k * lanes), hn::Set(d, x[column * n + j]), sums[k]);
      double product[n_vectors * lanes];
      for (int k = 0; k < n_vectors; ++k)
        hn::StoreU(sums[k], d, product + k * lanes);
      for (int i = 0; i < n; ++i)
        y[i] += factor * product[i];
    }
  }
};

template <int n>
struct BlockProduct
{
  static void run(const double *HWY_RESTRICT left, const double *HWY_RESTRICT right,
                  double *HWY_RESTRICT product)
  {
    for (int j = 0; j < n; ++j)
    {
      double column[n] = {};
      for (int k = 0; k < n; ++k)
        for (int i = 0; i < n; ++i)
          column[i] += left[k * n + i] * right[j * n + k];
      for (int i = 0; i < n; ++i)
        product[j * n + i] = column[i];
    }
  }
};

void row_products(const BlockMatrix &matrix, int first, int last, double factor, const double *x, double *y)
{
  for_block_size<RowProducts>(matrix.block_size(), matrix, first, last, factor, x, y);
}

void block_product(int n, const double *left, const double *right, double *product)
{
  for_block_size<BlockProduct>(n, left, right, product);
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave
{
namespace kernels
{
HWY_EXPORT(row_products);
HWY_EXPORT(block_product);
} // namespace kernels

void BlockMatrix::reserve(std::size_t n_blocks)
{
  all_columns.reserve(n_blocks);
  values.reserve(n_blocks * n * n + kernels::overrun);
}

void BlockMatrix::add_row(std::span<const int> block_columns)
{
  SPLITWAVE_ASSERT(n > 0);
  all_columns.insert(all_columns.end(), block_columns.begin(), block_columns.end());
  starts.push_back(all_columns.size());
  values.resize(all_columns.size() * n * n + kernels::overrun);
}

BlockMatrix BlockMatrix::submatrix(std::span<const int> rows, std::span<const int> places) const
{
  BlockMatrix result(n);
  for (const int row : rows)
  {
    SPLITWAVE_ASSERT(is_index(row, n_rows()));
    SPLITWAVE_ASSERT(
        std::ranges::all_of(columns(row), [&](int column) { return is_index(column, std::ssize(places)); }));
    std::vector<int> new_columns, kept;
    for (int k = 0; k < std::ssize(columns(row)); ++k)
      if (const int place = places[columns(row)[k]]; place >= 0)
      {
        new_columns.push_back(place);
        kept.push_back(k);
      }
    result.add_row(new_columns);
    for (int k = 0; k < std::ssize(kept); ++k)
      std::copy_n(block(row, kept[k]), n * n, result.block(result.n_rows() - 1, k));
  }
  return result;
}

void BlockMatrix::multiply_add(int first, int last, double factor, const double *x, double *y) const
{
  SPLITWAVE_ASSERT(0 <= first && first <= last && last <= n_rows());
  SPLITWAVE_ASSERT(first == last || x != y);
  using namespace kernels;
  HWY_DYNAMIC_DISPATCH(row_products)(*this, first, last, factor, x, y);
}

void multiply_blocks(int n, const double *left, const double *right, double *product)
{
  SPLITWAVE_ASSERT(product != left && product != right);
  using namespace kernels;
  HWY_DYNAMIC_DISPATCH(block_product)(n, left, right, product);
}

bool invert_block(int n, double *block)
{
  // Gauss-Jordan elimination, whose pivots are all positive just if the block is positive definite.
  for (int k = 0; k < n; ++k)
  {
    double *pivot_column = block + k * n;
    if (!(pivot_column[k] > 0))
      return false;
    const double inverse_pivot = 1 / std::exchange(pivot_column[k], 1.0);
    for (int i = 0; i < n; ++i)
      pivot_column[i] *= inverse_pivot;
    for (int j = 0; j < n; ++j)
    {
      if (j == k)
        continue;
      const double factor = std::exchange(block[j * n + k], 0.0);
      for (int i = 0; i < n; ++i)
        block[j * n + i] -= factor * pivot_column[i];
    }
  }
  return true;
}
} // namespace splitwave
#endif
