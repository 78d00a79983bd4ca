#include "kernels/sweeps.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweeps.cc"
#include <hwy/foreach_target.h>

#include "kernels/packed_block-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
/// The sweeps on their way through the levels.
template <int n>
class Wavefront
{
public:
  static SweepNorms run(SweptSystem &system, const Sweeps &sweeps)
  {
    return Wavefront(system, sweeps).pass();
  }

private:
  using Wide = hn::CappedTag<double, 2>;
  static constexpr Wide wide{};
  static constexpr int wide_lanes = hn::MaxLanes(wide);
  static constexpr Piece d{};
  static constexpr int lanes = hn::MaxLanes(d), n_pieces = round_up(n, lanes) / lanes;
  static constexpr std::size_t stride = cell_stride(n), factor_size = n_entries(Shape::lower, n),
                               coupling_size = n_entries(Shape::full, n);

  /// Of the small blocks, only those of size 4 belong to tetrahedra.
  static constexpr std::size_t small_cell_faces = n == 4 ? 4 : 3;

  /// What such a cell fetches ahead. A loop of unknown length would cost as much as its products.
  static constexpr std::size_t small_cell_lines = n == 6 ? 2 : 1;

  struct Cells
  {
    std::size_t first, last;
  };

  /// Spreads the fetching of the next front's blocks over the cells with blocks that this one sweeps.
  struct Upcoming
  {
    const char *couplings, *factors;
    std::size_t n_lines, coupling_step, factor_step;

    HWY_INLINE void fetch_share()
    {
      for (std::size_t line = 0; line < (shares_blocks(n) ? n_lines : small_cell_lines);
           ++line, couplings += coupling_step, factors += factor_step)
      {
        __builtin_prefetch(couplings, 0, 2);
        __builtin_prefetch(factors, 0, 2);
      }
    }
  };

  Wavefront(SweptSystem &system, const Sweeps &sweeps)
      : system(system), sweeps(sweeps), n_levels(static_cast<int>(system.level_starts.size()) - 1)
  {
  }

  SweepNorms pass()
  {
    const int n_halves = 2 * sweeps.count;
    const bool skips_first_products =
        !shares_blocks(n) && sweeps.b != nullptr && !sweeps.keeps_guess && sweeps.count > 1;
    for (int front = -2; front < n_levels + n_halves; front += 2)
    {
      if (sweeps.b != nullptr)
        start(levels(front + 1, 2));
      if (shares_blocks(n) && sweeps.b != nullptr && sweeps.keeps_guess)
        hand_on_guess(levels(front + 1, 2));
      foresee(levels(front + 3, 2));
      for (int half = 0; half < n_halves; ++half)
        if (half == 0 && skips_first_products)
          relax_from_zero(levels(front, 1));
        else if (half + 2 < n_halves)
          relax<false>(levels(front - half, 1));
        else
          relax<true>(levels(front - half, 1));
      finish(levels(front - n_halves, 2));
    }
    return norms;
  }

  Cells levels(int first, int count) const
  {
    const auto start_of = [&](int level) -> std::size_t
    { return system.level_starts[std::clamp(level, 0, n_levels)]; };
    return {start_of(first), start_of(first + count)};
  }

  void foresee(Cells cells)
  {
    const std::size_t first_face = system.face_starts[cells.first],
                      n_faces = system.face_starts[cells.last] - first_face,
                      n_cells = cells.last - cells.first;
    const std::size_t n_shares =
                          std::max<std::size_t>(sweeps.count * n_cells / (shares_blocks(n) ? 2 : 1), 1),
                      bytes = sizeof(float) * n_faces * coupling_size,
                      n_lines = shares_blocks(n) ? bytes / (64 * n_shares) + 1 : small_cell_lines;
    upcoming = {reinterpret_cast<const char *>(&system.couplings[first_face * coupling_size]),
                reinterpret_cast<const char *>(&system.factors[cells.first * factor_size]), n_lines,
                bytes / (n_shares * n_lines) + 1,
                sizeof(float) * n_cells * factor_size / (n_shares * n_lines) + 1};
  }

  /// Cells lie scattered in b and x.
  HWY_INLINE void fetch_later_cell(const double *field, std::size_t cell) const
  {
    const std::size_t later = system.source[std::min(cell + 12, system.source.size() - 1)];
    for (int i = 0; i < n + 7; i += 8)
      __builtin_prefetch(field + later * n + std::min(i, n - 1));
  }

  HWY_NOINLINE void start(Cells cells)
  {
    const double scale = sweeps.scale;
    float *known = sweeps.known;
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
    {
      fetch_later_cell(sweeps.b, cell);
      const double *b = sweeps.b + static_cast<std::size_t>(system.source[cell]) * n;
#pragma GCC unroll 9
      for (int i = 0; i < n; i += 4)
        narrow(std::min(4, n - i), scale, b + i, known + cell * stride + i);
    }
    const float *factors = system.factors.data();
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
    {
      BlockRows<n> scaled;
      scaled.template add_product<Shape::lower>(factors + cell * factor_size, known + cell * stride);
#pragma GCC unroll 9
      for (int k = 0; k < n_pieces; ++k)
        hn::Store(scaled.sum(k), d, known + cell * stride + k * lanes);
    }
    if (!sweeps.keeps_guess)
      std::fill(system.z.data() + cells.first * stride, system.z.data() + cells.last * stride, 0.0F);
  }

  HWY_INLINE BlockRows<n> z_of(std::size_t cell) const
  {
    BlockRows<n> z;
#pragma GCC unroll 9
    for (int k = 0; k < n_pieces; ++k)
      z.set(k, hn::Load(d, &system.z[cell * stride + k * lanes]));
    return z;
  }

  HWY_NOINLINE void hand_on_guess(Cells cells)
  {
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
    {
      const BlockRows<n> z = z_of(cell);
      for (std::size_t face = system.face_starts[cell], end = system.face_starts[cell + 1]; face < end;
           ++face)
        z.template add_transposed_product_to<Shape::full>(&system.couplings[face * coupling_size],
                                                          &sweeps.known[system.neighbours[face] * stride]);
    }
  }

  void relax_from_zero(Cells cells)
  {
    const auto omega = hn::Set(d, sweeps.omega);
    float *z = system.z.data(), *known = sweeps.known;
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
      for (std::size_t at = cell * stride; at < cell * stride + n; at += lanes)
        hn::Store(omega * hn::Load(d, known + at), d, z + at);
  }

  template <bool measure>
  HWY_NOINLINE void relax(Cells cells)
  {
    // The compiler must take each store to change any member, so these are copies.
    const int *face_starts = system.face_starts.data(), *neighbours = system.neighbours.data();
    const float *couplings = system.couplings.data(), *weights = system.weights.data();
    float *z = system.z.data(), *known = sweeps.known;
    const auto omega = hn::Set(d, sweeps.omega);
    Upcoming ahead = upcoming;

    auto changes = hn::Zero(d);
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
    {
      auto squares = hn::Zero(d);
      const auto update = [&](int k, hn::Vec<Piece> gathered) HWY_ATTR
      {
        const std::size_t at = cell * stride + k * lanes;
        const auto old = hn::Load(d, z + at), change = omega * (gathered + (hn::Load(d, known + at) - old));
        hn::Store(old + change, d, z + at);
        if constexpr (measure)
          squares = hn::MulAdd(change, change, squares);
        return change;
      };

      const std::size_t first = face_starts[cell], last = face_starts[cell + 1];
      if (shares_blocks(n) && first == last)
      {
#pragma GCC unroll 9
        for (int k = 0; k < n_pieces; ++k)
          update(k, hn::Zero(d));
      }
      else
      {
        ahead.fetch_share();
        BlockRows<n> gathered, change;
        const auto gather = [&](std::size_t face) HWY_ATTR __attribute__((always_inline))
        {
          gathered.template add_product<Shape::full>(couplings + face * coupling_size,
                                                     z + neighbours[face] * stride);
        };
        if (!shares_blocks(n) && last - first == small_cell_faces)
        {
#pragma GCC unroll 4
          for (std::size_t k = 0; k < small_cell_faces; ++k)
            gather(first + k);
        }
        else
          for (std::size_t face = first; face < last; ++face)
            gather(face);
#pragma GCC unroll 9
        for (int k = 0; k < n_pieces; ++k)
          change.set(k, update(k, gathered.sum(k)));
        if constexpr (shares_blocks(n))
          for (std::size_t face = first; face < last; ++face)
            change.template add_transposed_product_to<Shape::full>(couplings + face * coupling_size,
                                                                   known + neighbours[face] * stride);
      }
      if constexpr (measure)
        changes = hn::MulAdd(hn::Set(d, weights[cell]), squares, changes);
    }
    upcoming = ahead;
    if constexpr (measure)
      norms.change += hn::GetLane(hn::SumOfLanes(d, changes));
  }

  HWY_NOINLINE void finish(Cells cells)
  {
    const double factor = sweeps.factor;
    auto solutions = hn::Zero(d);
    for (std::size_t cell = cells.first; cell < cells.last; ++cell)
    {
      HWY_ALIGN float x[stride] = {};
      z_of(cell).template add_transposed_product_to<Shape::lower>(&system.factors[cell * factor_size], x);
      auto squares = hn::Zero(d);
#pragma GCC unroll 9
      for (int k = 0; k < n_pieces; ++k)
        squares = hn::MulAdd(hn::Load(d, x + k * lanes), hn::Load(d, x + k * lanes), squares);
      solutions += squares;
      if (sweeps.x == nullptr)
        continue;
      fetch_later_cell(sweeps.x, cell);
      double *result = sweeps.x + static_cast<std::size_t>(system.source[cell]) * n;
#pragma GCC unroll 9
      for (int i = 0; i < n; i += 4)
        widen(std::min(4, n - i), factor, x + i, result + i);
    }
    norms.solution += hn::GetLane(hn::SumOfLanes(d, solutions));
  }

  /// An odd count gets a zero, to fill its last pair.
  static HWY_INLINE void narrow(int count, double factor, const double *from, float *to)
  {
    constexpr hn::Rebind<float, Wide> half;
    int i = 0;
    for (; i + wide_lanes <= count; i += wide_lanes)
      hn::StoreU(hn::DemoteTo(half, hn::Set(wide, factor) * hn::LoadU(wide, from + i)), half, to + i);
    if (i < count)
      to[i] = static_cast<float>(factor * from[i]);
    if (count % 2 == 1)
      to[count] = 0;
  }

  static HWY_INLINE void widen(int count, double factor, const float *from, double *to)
  {
    constexpr hn::Rebind<float, Wide> half;
    int i = 0;
    for (; i + wide_lanes <= count; i += wide_lanes)
      hn::StoreU(hn::Set(wide, factor) * hn::PromoteTo(wide, hn::LoadU(half, from + i)), wide, to + i);
    if (i < count)
      to[i] = factor * from[i];
  }

  SweptSystem &system;
  const Sweeps sweeps;
  const int n_levels;
  Upcoming upcoming{};
  SweepNorms norms{};
};

SweepNorms run_wavefront(SweptSystem &system, const Sweeps &sweeps)
{
  return for_block_size<Wavefront>(system.n, system, sweeps);
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(run_wavefront);

SweepNorms sweep(SweptSystem &system, const Sweeps &sweeps)
{
  return HWY_DYNAMIC_DISPATCH(run_wavefront)(system, sweeps);
}
} // namespace splitwave::kernels
#endif
