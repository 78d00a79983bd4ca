#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>

namespace splitwave::kernels
{
/// How many polynomials in `dim` variables have at most this degree; none for degree -1.
constexpr int n_polynomials(int dim, int degree)
{
  int count = 1;
  for (int k = 1; k <= dim; ++k)
    count = count * (degree + k) / k;
  return count;
}

constexpr int round_up(int count, int multiple)
{
  return (count + multiple - 1) / multiple * multiple;
}

/// Vector loads may run past the last value of a matrix, so this many must follow it.
constexpr int overrun = 16;

/// Calls `Kernel<n>::run`, so that the block size is known when the kernel is compiled.
template <template <int> class Kernel, class... Arguments>
auto for_block_size(int n, Arguments &&...arguments)
{
  switch (n)
  {
  case 3:
    return Kernel<3>::run(std::forward<Arguments>(arguments)...);
  case 4:
    return Kernel<4>::run(std::forward<Arguments>(arguments)...);
  case 6:
    return Kernel<6>::run(std::forward<Arguments>(arguments)...);
  case 10:
    return Kernel<10>::run(std::forward<Arguments>(arguments)...);
  case 15:
    return Kernel<15>::run(std::forward<Arguments>(arguments)...);
  case 20:
    return Kernel<20>::run(std::forward<Arguments>(arguments)...);
  case 21:
    return Kernel<21>::run(std::forward<Arguments>(arguments)...);
  case 28:
    return Kernel<28>::run(std::forward<Arguments>(arguments)...);
  case 35:
    return Kernel<35>::run(std::forward<Arguments>(arguments)...);
  default:
    throw std::logic_error("No kernel has this block size.");
  }
}
} // namespace splitwave::kernels
