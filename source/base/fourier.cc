#include "base/fourier.h"

#include <splitwave/base/errors.h>

#include <fftw3.h>

#include <algorithm>
#include <bit>
#include <climits>

namespace splitwave
{
namespace
{
/// A measured plan would depend on the machine's load, and so would the rounding.
constexpr unsigned planning = FFTW_ESTIMATE;

int checked(std::size_t size)
{
  if (size == 0 || size > INT_MAX)
    throw Error("A Fourier transform takes from 1 to ", INT_MAX, " values, and not ", size, '.');
  return static_cast<int>(size);
}

fftw_complex *to_fftw(std::vector<std::complex<double>> &values)
{
  return reinterpret_cast<fftw_complex *>(values.data());
}

void run_once(fftw_plan plan)
{
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}
} // namespace

std::size_t fast_fourier_size(std::size_t at_least)
{
  std::size_t best = std::bit_ceil(at_least);
  for (const std::size_t odd : {3, 5, 9, 15})
    best = std::min(best, odd * std::bit_ceil((at_least + odd - 1) / odd));
  return best;
}

std::vector<std::complex<double>> fourier_transform(std::span<const double> signal, std::size_t size)
{
  const int n = checked(size);
  std::vector<double> padded(signal.begin(), signal.end());
  padded.resize(size);
  std::vector<std::complex<double>> coefficients(size / 2 + 1);
  run_once(fftw_plan_dft_r2c_1d(n, padded.data(), to_fftw(coefficients), planning));
  return coefficients;
}

std::vector<double> inverse_fourier_transform(std::vector<std::complex<double>> coefficients,
                                              std::size_t size)
{
  const int n = checked(size);
  coefficients.resize(size / 2 + 1);
  std::vector<double> signal(size);
  run_once(fftw_plan_dft_c2r_1d(n, to_fftw(coefficients), signal.data(), planning));
  for (double &value : signal)
    value /= n;
  return signal;
}
} // namespace splitwave
