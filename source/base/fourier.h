#pragma once

#include <complex>
#include <span>
#include <vector>

namespace splitwave
{
/// The least size from `at_least` on that transforms fast.
std::size_t fast_fourier_size(std::size_t at_least);

/// X_k = sum of x_j exp(-2 pi i j k / size) for k up to size / 2. The signal is padded with zeros to `size`.
std::vector<std::complex<double>> fourier_transform(std::span<const double> signal, std::size_t size);

/// The `size` real values that have this transform. Coefficients past the given ones are zero.
std::vector<double> inverse_fourier_transform(std::vector<std::complex<double>> coefficients,
                                              std::size_t size);
} // namespace splitwave
