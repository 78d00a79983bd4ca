#include <splitwave/kernels/vectors.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vectors.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> d;
constexpr std::size_t lanes = hn::MaxLanes(d);

double dot(std::size_t size, const double *x, const double *y)
{
  auto even = hn::Zero(d), odd = hn::Zero(d);
  std::size_t i = 0;
  for (; i + 2 * lanes <= size; i += 2 * lanes)
  {
    even = hn::MulAdd(hn::LoadU(d, x + i), hn::LoadU(d, y + i), even);
    odd = hn::MulAdd(hn::LoadU(d, x + i + lanes), hn::LoadU(d, y + i + lanes), odd);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, even + odd));
  for (; i < size; ++i)
    sum += x[i] * y[i];
  return sum;
}

void add_scaled(std::size_t size, double factor, const double *x, double *y)
{
  std::size_t i = 0;
  for (; i + lanes <= size; i += lanes)
    hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, x + i), hn::LoadU(d, y + i)), d, y + i);
  for (; i < size; ++i)
    y[i] += factor * x[i];
}

void kick_and_drift(std::size_t size, double step, const double *acceleration, double *rate,
                    const double *position, double *next)
{
  std::size_t i = 0;
  for (; i + lanes <= size; i += lanes)
  {
    const auto kicked = hn::MulAdd(hn::Set(d, step), hn::LoadU(d, acceleration + i), hn::LoadU(d, rate + i));
    hn::StoreU(kicked, d, rate + i);
    hn::StoreU(hn::MulAdd(hn::Set(d, step), kicked, hn::LoadU(d, position + i)), d, next + i);
  }
  for (; i < size; ++i)
  {
    rate[i] += step * acceleration[i];
    next[i] = position[i] + step * rate[i];
  }
}

void multiply_rows(int n_rows, int n_columns, const double *matrix, const double *x, double *y)
{
  constexpr int n_vectors = cells_per_row / lanes;
  for (int row = 0; row < n_rows; ++row, y += cells_per_row)
  {
    hn::Vec<decltype(d)> sums[n_vectors];
    for (auto &sum : sums)
      sum = hn::Zero(d);
    for (int column = 0; column < n_columns; ++column, ++matrix)
      for (int k = 0; k < n_vectors; ++k)
        sums[k] =
            hn::MulAdd(hn::Set(d, *matrix), hn::LoadU(d, x + column * cells_per_row + k * lanes), sums[k]);
    for (int k = 0; k < n_vectors; ++k)
      hn::StoreU(sums[k], d, y + k * lanes);
  }
}
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splitwave::kernels
{
HWY_EXPORT(dot);
HWY_EXPORT(add_scaled);
HWY_EXPORT(kick_and_drift);
HWY_EXPORT(multiply_rows);

double dot(std::size_t size, const double *x, const double *y)
{
  return HWY_DYNAMIC_DISPATCH(dot)(size, x, y);
}

void add_scaled(std::size_t size, double factor, const double *x, double *y)
{
  HWY_DYNAMIC_DISPATCH(add_scaled)(size, factor, x, y);
}

void kick_and_drift(std::size_t size, double step, const double *acceleration, double *rate,
                    const double *position, double *next)
{
  HWY_DYNAMIC_DISPATCH(kick_and_drift)(size, step, acceleration, rate, position, next);
}

void multiply_rows(int n_rows, int n_columns, const double *matrix, const double *x, double *y)
{
  HWY_DYNAMIC_DISPATCH(multiply_rows)(n_rows, n_columns, matrix, x, y);
}
} // namespace splitwave::kernels
#endif
