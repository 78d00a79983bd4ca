// Highway compiles this once for each instruction set, hence the guard that toggles.
#if defined(SPLITWAVE_COLUMNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLITWAVE_COLUMNS_INL_H
#undef SPLITWAVE_COLUMNS_INL_H
#else
#define SPLITWAVE_COLUMNS_INL_H
#endif

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
/// Between rows and cells that each hold their doubles in turn. Two values of a cell move at once.
namespace splitwave::kernels::HWY_NAMESPACE
{
/// Values i and i + 1, with a cell in each lane.
struct Columns
{
  Vector<double> first, second;
};

/// The last pair overlaps the one before if `n` is odd.
template <class Use>
HWY_INLINE void for_each_pair(int n, const Use &use)
{
  for (int i = 0; i < n; i += 2)
    use(i + 2 > n ? n - 2 : i);
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Columns load_columns(const double *const *cells, int i)
{
  return {all(cells[0][i]), all(cells[0][i + 1])};
}

HWY_INLINE void store_columns(Columns columns, double *const *cells, int i)
{
  cells[0][i] = hn::GetLane(columns.first);
  cells[0][i + 1] = hn::GetLane(columns.second);
}
#else
/// Of every other cell.
template <class Part>
HWY_INLINE hn::Vec<Part> load_pairs(Part part, const double *const *cells, int i)
{
  if constexpr (hn::MaxLanes(Part()) == 2)
    return hn::LoadU(part, *cells + i);
  else
  {
    const hn::Half<Part> half;
    return hn::Combine(part, load_pairs(half, cells + hn::MaxLanes(half), i), load_pairs(half, cells, i));
  }
}

template <class Part>
HWY_INLINE void store_pairs(hn::Vec<Part> pairs, Part part, double *const *cells, int i)
{
  if constexpr (hn::MaxLanes(Part()) == 2)
    hn::StoreU(pairs, part, *cells + i);
  else
  {
    const hn::Half<Part> half;
    store_pairs(hn::LowerHalf(half, pairs), half, cells, i);
    store_pairs(hn::UpperHalf(half, pairs), half, cells + hn::MaxLanes(half), i);
  }
}

HWY_INLINE Columns load_columns(const double *const *cells, int i)
{
  const Tag<double> d;
  const Vector<double> even = load_pairs(d, cells, i), odd = load_pairs(d, cells + 1, i);
  return {hn::InterleaveLower(d, even, odd), hn::InterleaveUpper(d, even, odd)};
}

HWY_INLINE void store_columns(Columns columns, double *const *cells, int i)
{
  const Tag<double> d;
  store_pairs(hn::InterleaveLower(d, columns.first, columns.second), d, cells, i);
  store_pairs(hn::InterleaveUpper(d, columns.first, columns.second), d, cells + 1, i);
}
#endif

template <class Real>
HWY_INLINE Vector<double> load_widened(const Row<Real> &row, int lane)
{
  const auto values = hn::Load(hn::Rebind<Real, Tag<double>>(), row.lanes + lane);
  if constexpr (sizeof(Real) < sizeof(double))
    return hn::PromoteTo(Tag<double>(), values);
  else
    return values;
}

template <class Real>
HWY_INLINE void store_narrowed(Vector<double> values, Row<Real> &row, int lane)
{
  const hn::Rebind<Real, Tag<double>> narrow;
  if constexpr (sizeof(Real) < sizeof(double))
    hn::Store(hn::DemoteTo(narrow, values), narrow, row.lanes + lane);
  else
    hn::Store(values, narrow, row.lanes + lane);
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
