// Highway compiles this once for each instruction set, hence the guard that toggles.
#if defined(SPLITWAVE_PACKED_BLOCK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLITWAVE_PACKED_BLOCK_INL
#undef SPLITWAVE_PACKED_BLOCK_INL
#else
#define SPLITWAVE_PACKED_BLOCK_INL
#endif

#include "kernels/sweeps.h"

#include <hwy/highway.h>

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR
using Piece = hn::ScalableTag<float>;

template <int n>
struct BlockRows
{
  float rows[n] = {};

  template <Shape shape>
  void add_product(const float *block, const float *x)
  {
    for (int column = 0; column < n; ++column)
      for (int row = first_row(shape, column); row < n; ++row)
        rows[row] += block[entry_index(shape, n, row, column)] * x[column];
  }

  template <Shape shape>
  void add_transposed_product_to(const float *block, float *y) const
  {
    for (int column = 0; column < n; ++column)
      for (int row = first_row(shape, column); row < n; ++row)
        y[column] += block[entry_index(shape, n, row, column)] * rows[row];
  }

  hn::Vec<Piece> sum(int k) const { return hn::Set(Piece(), rows[k]); }
  void set(int k, hn::Vec<Piece> values) { rows[k] = hn::GetLane(values); }
};
#else
/// A cell's values are handled in pieces of this size.
using Piece = hn::FixedTag<float, 4>;

/// A value for each row of a packed block, in registers. Lanes 2i and 2i + 1 serve row i's even and odd
/// columns. Loads run past a column's end, into lanes that count as zero.
template <int n>
struct BlockRows
{
  using Pairs = hn::CappedTag<float, 8>;
  using Vector = hn::Vec<Pairs>;
  static constexpr Pairs d{};
  static constexpr Piece piece{};
  static constexpr hn::Repartition<double, Pairs> whole_pairs{};
  static constexpr int lanes = hn::MaxLanes(d), n_vectors = 2 * cell_stride(n) / lanes;
  Vector rows[n_vectors];

  HWY_INLINE BlockRows()
  {
#pragma GCC unroll 18
    for (Vector &vector : rows)
      vector = hn::Zero(d);
  }

  template <Shape shape>
  HWY_INLINE void add_product(const float *block, const float *x)
  {
    // A long product starts afresh, and so need not wait for the one before.
    constexpr bool is_long = n > 6;
    BlockRows fresh;
    BlockRows &product = is_long ? fresh : *this;
#pragma GCC unroll 18
    for (int column = 0; column < n; column += 2)
    {
      double pair = 0;
      std::memcpy(&pair, x + column, sizeof(pair));
      const Vector pairs = hn::BitCast(d, hn::Set(whole_pairs, pair));
#pragma GCC unroll 18
      for (int k = 2 * first_row(shape, column) / lanes; k < n_vectors; ++k)
        product.rows[k] = hn::MulAdd(entries<shape>(block, k, column), pairs, product.rows[k]);
    }
    if constexpr (is_long)
    {
#pragma GCC unroll 18
      for (int k = 0; k < n_vectors; ++k)
        rows[k] += fresh.rows[k];
    }
  }

  /// y += block^T times the values that were `set`.
  template <Shape shape>
  HWY_INLINE void add_transposed_product_to(const float *block, float *y) const
  {
#pragma GCC unroll 9
    for (int column = 0; column < n; column += 4)
    {
      const auto left = hn::BitCast(whole_pairs, column_terms<shape>(block, column));
      const auto right =
          hn::BitCast(whole_pairs, column + 2 < n ? column_terms<shape>(block, column + 2) : hn::Zero(d));
      const Vector terms = hn::BitCast(d, hn::InterleaveLower(whole_pairs, left, right)) +
                           hn::BitCast(d, hn::InterleaveUpper(whole_pairs, left, right));
      hn::Store(hn::Load(piece, y + column) + folded(terms), piece, y + column);
    }
  }

  /// The k-th piece of the sum of the products.
  HWY_INLINE hn::Vec<Piece> sum(int k) const
  {
    const auto both = hn::ConcatEven(piece, upper(k), lower(k)) + hn::ConcatOdd(piece, upper(k), lower(k));
    return 4 * k + 4 <= n ? both : hn::IfThenElseZero(hn::FirstN(piece, n - 4 * k), both);
  }

  HWY_INLINE void set(int k, hn::Vec<Piece> values)
  {
    set(k, hn::InterleaveLower(piece, values, values), hn::InterleaveUpper(piece, values, values));
  }

private:
  template <Shape shape>
  static HWY_INLINE Vector entries(const float *block, int k, int column)
  {
    return hn::LoadU(d, block + entry_index(shape, n, k * lanes / 2, column));
  }

  template <Shape shape>
  HWY_INLINE Vector column_terms(const float *block, int column) const
  {
    const int first = 2 * first_row(shape, column) / lanes;
    Vector terms = entries<shape>(block, first, column) * rows[first];
#pragma GCC unroll 18
    for (int k = first + 1; k < n_vectors; ++k)
      terms = hn::MulAdd(entries<shape>(block, k, column), rows[k], terms);
    return terms;
  }

#if HWY_MAX_BYTES > 16
  static HWY_INLINE auto folded(Vector both) { return hn::LowerHalf(both) + hn::UpperHalf(piece, both); }
  HWY_INLINE auto lower(int k) const { return hn::LowerHalf(rows[k]); }
  HWY_INLINE auto upper(int k) const { return hn::UpperHalf(piece, rows[k]); }
  HWY_INLINE void set(int k, hn::Vec<Piece> low, hn::Vec<Piece> high) { rows[k] = hn::Combine(d, high, low); }
#else
  static HWY_INLINE Vector folded(Vector whole) { return whole; }
  HWY_INLINE Vector lower(int k) const { return rows[2 * k]; }
  HWY_INLINE Vector upper(int k) const { return rows[2 * k + 1]; }
  HWY_INLINE void set(int k, Vector low, Vector high)
  {
    rows[2 * k] = low;
    rows[2 * k + 1] = high;
  }
#endif
};
#endif
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
