#include <splitwave/kernels/relaxation.h>

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/relaxation.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR
using Rows = hn::ScalableTag<float>;

template <int n>
struct BlockSum
{
  float sums[n] = {};

  void add(const float *block, const float *x)
  {
    for (int column = 0; column < n; ++column)
      for (int row = 0; row < n; ++row)
        sums[row] += block[packed_index(n, row, column)] * x[column];
  }

  hn::Vec<Rows> rows(int k) const { return hn::Set(Rows(), sums[k]); }
};
#else
using Pairs = hn::CappedTag<float, 16>;
using Rows = hn::Half<Pairs>;

/// A sum of packed blocks times vectors. Lanes 2i and 2i + 1 hold row i's even and odd columns.
template <int n>
struct BlockSum
{
  static constexpr Pairs d{};
  static constexpr int lanes = hn::MaxLanes(d), n_vectors = round_up(2 * n, lanes) / lanes;
  hn::Vec<Pairs> sums[n_vectors];

  HWY_INLINE BlockSum()
  {
    for (auto &sum : sums)
      sum = hn::Zero(d);
  }

  HWY_INLINE void add(const float *block, const float *x)
  {
#pragma GCC unroll 5
    for (int column = 0; column < n; column += 2, block += 2 * n)
    {
      double pair = 0;
      std::memcpy(&pair, x + column, sizeof(pair));
      const auto pairs = hn::BitCast(d, hn::Set(hn::Repartition<double, Pairs>(), pair));
      for (int k = 0; k < n_vectors; ++k)
        sums[k] = hn::MulAdd(hn::LoadU(d, block + k * lanes), pairs, sums[k]);
    }
  }

  /// The k-th vector of rows, with zero past the last row.
  HWY_INLINE hn::Vec<Rows> rows(int k) const
  {
    constexpr Rows half;
    const auto both = sums[k] + hn::Reverse2(d, sums[k]);
    const auto packed = hn::LowerHalf(half, hn::ConcatEven(d, both, both));
    return 2 * n >= (k + 1) * lanes ? packed
                                    : hn::IfThenElseZero(hn::FirstN(half, n - k * lanes / 2), packed);
  }
};
#endif

template <int n>
struct Relaxation
{
  static constexpr Rows d{};
  static constexpr int lanes = hn::MaxLanes(d), n_vectors = round_up(n, lanes) / lanes;
  static constexpr std::size_t stride = padded_size(n), block_size = packed_block_size(n);

  /// Sets the scaled right-hand side, and x to `guess` times that.
  static void start(const RelaxationSystem &system, std::size_t first, std::size_t last, const double *b,
                    double scale, float guess, float *HWY_RESTRICT scaled_b, float *HWY_RESTRICT x)
  {
    for (std::size_t cell = first; cell < last; ++cell)
    {
      const double *source = b + static_cast<std::size_t>(system.source[cell]) * n;
      for (std::size_t i = 0; i < stride; ++i)
        x[cell * stride + i] = i < n ? static_cast<float>(scale * source[i]) : 0;
    }
    for (std::size_t cell = first; cell < last; ++cell)
    {
      BlockSum<n> sum;
      sum.add(system.inverse_diagonal + cell * block_size, x + cell * stride);
      for (int k = 0; k < n_vectors; ++k)
      {
        hn::StoreU(sum.rows(k), d, scaled_b + cell * stride + k * lanes);
        hn::StoreU(hn::Set(d, guess) * sum.rows(k), d, x + cell * stride + k * lanes);
      }
    }
  }

  /// Blocks to fetch into the cache during a sweep.
  struct Upcoming
  {
    const float *couplings;
    const float *inverses;
  };

  template <int n_faces, bool measure>
  static void sweep(const RelaxationSystem &system, std::size_t first, std::size_t last, float omega,
                    const float *scaled_b, float *x, Upcoming upcoming, SweepNorms &norms)
  {
    constexpr std::size_t lines_ahead = (block_size + 63) / 64;
    const float *blocks = system.couplings + first * n_faces * block_size;
    const int *neighbour = system.neighbours + first * n_faces;
    auto changes = hn::Zero(d), solutions = hn::Zero(d);
    for (std::size_t cell = first; cell < last; ++cell)
    {
      for (std::size_t line = 0; line < lines_ahead; ++line, upcoming.couplings += 32, upcoming.inverses += 8)
      {
        __builtin_prefetch(upcoming.couplings, 0, 2);
        __builtin_prefetch(upcoming.couplings + 16, 0, 2);
        __builtin_prefetch(upcoming.inverses, 0, 2);
      }
      BlockSum<n> sum;
#pragma GCC unroll 4
      for (int face = 0; face < n_faces; ++face, blocks += block_size)
        sum.add(blocks, x + *neighbour++ * stride);
#pragma GCC unroll 8
      for (int k = 0; k < n_vectors; ++k)
      {
        const std::size_t at = cell * stride + k * lanes;
        const auto old = hn::LoadU(d, x + at);
        const auto change = hn::Set(d, omega) * (sum.rows(k) + (hn::LoadU(d, scaled_b + at) - old));
        hn::StoreU(old + change, d, x + at);
        if constexpr (measure)
        {
          changes = hn::MulAdd(change, change, changes);
          solutions = hn::MulAdd(old + change, old + change, solutions);
        }
      }
    }
    if constexpr (measure)
    {
      norms.change += hn::GetLane(hn::SumOfLanes(d, changes));
      norms.solution += hn::GetLane(hn::SumOfLanes(d, solutions));
    }
  }

  template <int n_faces>
  static SweepNorms wavefront(const RelaxationSystem &system, int n_sweeps, float omega, const double *b,
                              double scale, float *scaled_b, float *x)
  {
    const std::span<const int> starts = system.level_starts;
    const int n_levels = static_cast<int>(starts.size()) - 1;
    const auto start_of = [&](int level) -> std::size_t { return starts[std::clamp(level, 0, n_levels)]; };

    // From zero, the first half-sweep needs no couplings. It is taken in full only if its change is measured.
    const int first_half = b != nullptr && n_sweeps > 1 ? 1 : 0;
    SweepNorms norms{};
    for (int front = 0; front < n_levels + 2 * n_sweeps; front += 2)
    {
      if (b != nullptr)
      {
        start(system, start_of(front), start_of(front + 1), b, scale, first_half == 1 ? omega : 0, scaled_b,
              x);
        start(system, start_of(front + 1), start_of(front + 2), b, scale, 0, scaled_b, x);
      }

      // Each half-sweep fetches a share of the blocks that the next front meets first.
      const auto share_of = [&](int level, int half)
      {
        return start_of(level) +
               (start_of(level + 2) - start_of(level)) * (half - first_half) / (2 * n_sweeps - first_half);
      };
      for (int half = first_half; half < 2 * n_sweeps; ++half)
      {
        const std::size_t first = start_of(front - half), last = start_of(front - half + 1);
        const Upcoming share{system.couplings + share_of(front + 1, half) * n_faces * block_size,
                             system.inverse_diagonal + share_of(front + 2, half) * block_size};
        if (half + 2 < 2 * n_sweeps)
          sweep<n_faces, false>(system, first, last, omega, scaled_b, x, share, norms);
        else
          sweep<n_faces, true>(system, first, last, omega, scaled_b, x, share, norms);
      }
    }
    return norms;
  }

  template <class... Arguments>
  static SweepNorms run(const RelaxationSystem &system, Arguments... arguments)
  {
    return system.n_faces == 3 ? wavefront<3>(system, arguments...) : wavefront<4>(system, arguments...);
  }
};

template <int n>
struct Widening
{
  static void run(std::span<const int> order, const float *x, double factor, bool adds, double *y)
  {
    for (const std::size_t cell : order)
    {
      double *HWY_RESTRICT values = y + cell * n;
      if (adds)
        for (int i = 0; i < n; ++i)
          values[i] += factor * x[i];
      else
        for (int i = 0; i < n; ++i)
          values[i] = factor * x[i];
      x += padded_size(n);
    }
  }
};

void widen(int n, std::span<const int> order, const float *x, double factor, bool adds, double *y)
{
  for_block_size<Widening>(n, order, x, factor, adds, y);
}

SweepNorms relax(const RelaxationSystem &system, int n_sweeps, float omega, const double *b, double scale,
                 float *scaled_b, float *x)
{
  return for_block_size<Relaxation>(system.n, system, n_sweeps, omega, b, scale, scaled_b, x);
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(relax);
HWY_EXPORT(widen);

void widen(int n, std::span<const int> order, const float *x, double factor, bool adds, double *y)
{
  HWY_DYNAMIC_DISPATCH(widen)(n, order, x, factor, adds, y);
}

SweepNorms relax(const RelaxationSystem &system, int n_sweeps, float omega, const double *b, double scale,
                 float *scaled_b, float *x)
{
  return HWY_DYNAMIC_DISPATCH(relax)(system, n_sweeps, omega, b, scale, scaled_b, x);
}
} // namespace splitwave::kernels
#endif
