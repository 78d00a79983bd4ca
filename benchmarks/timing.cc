#include "timing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "timing.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
/// Twelve independent chains keep the floating-point units full. Returns the number of operations.
double multiply_add_chains(volatile double *factor)
{
  constexpr int n_chains = 12, length = 100'000;
  const Vector<double> times = all<double>(*factor);
  Vector<double> sums[n_chains], total = times;
  for (int chain = 0; chain < n_chains; ++chain)
    sums[chain] = all<double>(chain);
  for (int k = 0; k < length; ++k)
#pragma GCC unroll 12
    for (Vector<double> &sum : sums)
      sum = hn::MulAdd(sum, times, times);
  for (const Vector<double> &sum : sums)
    total = total + sum;
  *factor = 0.5 + 0 * hn::GetLane(hn::SumOfLanes(Tag<double>(), total));
  return 2.0 * n_lanes<double> * n_chains * length;
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(multiply_add_chains);

double run_chains(volatile double *factor)
{
  return HWY_DYNAMIC_DISPATCH(multiply_add_chains)(factor);
}
} // namespace splitwave::kernels

double splitwave::peak_gflops()
{
  volatile double factor = 0.5;
  double n_operations = 0;
  const double time = best_time([&] { n_operations = kernels::run_chains(&factor); });
  return n_operations / time;
}
#endif
