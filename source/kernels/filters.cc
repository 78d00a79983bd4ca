#include "kernels/filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
template <class Real>
class Filtering final : public FilterKernels<Real>
{
  using Row = kernels::Row<Real>;
  static constexpr int width = Row::width, lanes = n_lanes<Real>, n_vectors = width / lanes;

public:
  void add_weighted(int n, int n_terms, const Row *weights, const Row *x, Row *y) const override
  {
    for (int i = 0; i < n; ++i)
    {
      Vector<Real> sums[n_vectors];
      for (int k = 0; k < n_vectors; ++k)
        sums[k] = load(y[i], k * lanes);
      for (int term = 0; term < n_terms; ++term)
        for (int k = 0; k < n_vectors; ++k)
          sums[k] = hn::MulAdd(load(weights[term], k * lanes), load(x[term * n + i], k * lanes), sums[k]);
      for (int k = 0; k < n_vectors; ++k)
        store(sums[k], y[i], k * lanes);
    }
  }

  void weigh(int n, const Row *weights, Row *y) const override
  {
    for (int i = 0; i < n; ++i)
      for (int lane = 0; lane < width; lane += lanes)
        store(load(weights[i], lane) * load(y[i], lane), y[i], lane);
  }

  void relax(int n, int n_terms, const Row *gains, const Row *signal, Row *memories) const override
  {
    for (int term = 0; term < n_terms; ++term, memories += n)
    {
      Vector<Real> gain[n_vectors];
      for (int k = 0; k < n_vectors; ++k)
        gain[k] = load(gains[term], k * lanes);
      for (int i = 0; i < n; ++i)
        for (int k = 0, lane = 0; k < n_vectors; ++k, lane += lanes)
        {
          const Vector<Real> memory = load(memories[i], lane);
          store(hn::MulAdd(gain[k], load(signal[i], lane) - memory, memory), memories[i], lane);
        }
    }
  }

  void resonate(int n, int n_terms, const Row *gains, const Row *signal, Row *memories) const override
  {
    for (int term = 0; term < n_terms; ++term, gains += 2, memories += 2 * n)
    {
      Vector<Real> h[n_vectors], g[n_vectors];
      for (int k = 0; k < n_vectors; ++k)
      {
        h[k] = load(gains[0], k * lanes);
        g[k] = load(gains[1], k * lanes);
      }
      for (int i = 0; i < n; ++i)
        for (int k = 0, lane = 0; k < n_vectors; ++k, lane += lanes)
        {
          const Vector<Real> x = load(memories[i], lane), y = load(memories[n + i], lane);
          const Vector<Real> both = g[k] * hn::MulAdd(h[k], load(signal[i], lane) - x, y);
          store(hn::MulAdd(h[k], both, x), memories[i], lane);
          store(both - y, memories[n + i], lane);
        }
    }
  }
};

auto filter_kernels()
{
  return in_both_precisions<FilterKernels, Filtering>();
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(filter_kernels);

template <class Real>
const FilterKernels<Real> &FilterKernels<Real>::chosen()
{
  return *std::get<const FilterKernels *>(HWY_DYNAMIC_DISPATCH(filter_kernels)());
}

template class FilterKernels<float>;
template class FilterKernels<double>;
} // namespace splitwave::kernels
#endif
