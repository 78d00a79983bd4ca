#pragma once

#include <cmath>
#include <cstddef>
#include <span>

namespace splitwave::kernels
{
double dot(std::size_t size, const double *x, const double *y);

inline double norm(std::span<const double> x)
{
  return std::sqrt(dot(x.size(), x.data(), x.data()));
}

/// y += factor x
void add_scaled(std::size_t size, double factor, const double *x, double *y);

/// rate += step acceleration, and then next = position + step rate. `next` may be `position`.
void kick_and_drift(std::size_t size, double step, const double *acceleration, double *rate,
                    const double *position, double *next);

/// The same small row-major matrix for many cells at once: y = matrix x, where x and y have a row of
/// `cells_per_row` values for each column and each row of the matrix.
constexpr int cells_per_row = 32;
void multiply_rows(int n_rows, int n_columns, const double *matrix, const double *x, double *y);
} // namespace splitwave::kernels
