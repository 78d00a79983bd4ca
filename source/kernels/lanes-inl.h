// Highway compiles this once for each instruction set, hence the guard that toggles.
#if defined(SPLITWAVE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLITWAVE_LANES_INL_H
#undef SPLITWAVE_LANES_INL_H
#else
#define SPLITWAVE_LANES_INL_H
#endif

#include "kernels/rows.h"

#include <hwy/highway.h>

#include <tuple>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
using Tag = hn::ScalableTag<Real>;

template <class Real>
using Vector = hn::Vec<Tag<Real>>;

template <class Real>
constexpr int n_lanes = static_cast<int>(hn::MaxLanes(Tag<Real>()));

/// The vector that starts at this lane.
template <class Real>
HWY_INLINE Vector<Real> load(const Row<Real> &row, int lane)
{
  return hn::Load(Tag<Real>(), row.lanes + lane);
}

template <class Real>
HWY_INLINE void store(Vector<Real> values, Row<Real> &row, int lane)
{
  hn::Store(values, Tag<Real>(), row.lanes + lane);
}

/// A lone vector can stand in for a row.
template <class Lone, class = hn::DFromV<Lone>>
HWY_INLINE Lone load(Lone values, int)
{
  return values;
}

template <class Lone>
HWY_INLINE void store(Lone values, Lone &place, int)
{
  place = values;
}

template <class Real>
HWY_INLINE Vector<Real> all(Real value)
{
  return hn::Set(Tag<Real>(), value);
}

/// Highway dispatches plain functions alone, so one of them hands out the kernels of both precisions.
template <template <class> class Interface, template <class> class Kernels>
std::tuple<const Interface<float> *, const Interface<double> *> in_both_precisions()
{
  static const Kernels<float> singles{};
  static const Kernels<double> doubles{};
  return {&singles, &doubles};
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
