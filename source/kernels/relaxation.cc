#include <splitwave/kernels/relaxation.h>

#include <algorithm>
#include <vector>

namespace splitwave::kernels
{
namespace
{
void add_product(int n, const float *block, const float *x, float *y)
{
  for (int column = 0; column < n; ++column)
    for (int row = 0; row < n; ++row)
      y[row] += block[packed_index(n, row, column)] * x[column];
}

void start(const RelaxationSystem &system, const double *b, double scale, float *scaled_b, float *x)
{
  const std::size_t n = system.n, stride = padded_size(system.n), n_cells = system.level_starts.back();
  std::fill_n(scaled_b, n_cells * stride, 0.0F);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
  {
    for (std::size_t i = 0; i < n; ++i)
      x[cell * stride + i] = static_cast<float>(scale * b[system.source[cell] * n + i]);
    add_product(system.n, system.inverse_diagonal + cell * packed_block_size(system.n), x + cell * stride,
                scaled_b + cell * stride);
  }
  std::fill_n(x, n_cells * stride, 0.0F);
}

void relax_level(const RelaxationSystem &system, std::size_t level, float omega, const float *scaled_b,
                 float *x, SweepNorms &norms)
{
  const std::size_t stride = padded_size(system.n), last = system.level_starts[level + 1];
  std::vector<float> sum;
  for (std::size_t cell = system.level_starts[level]; cell < last; ++cell)
  {
    sum.assign(scaled_b + cell * stride, scaled_b + (cell + 1) * stride);
    for (std::size_t face = cell * system.n_faces; face < (cell + 1) * system.n_faces; ++face)
      add_product(system.n, system.couplings + face * packed_block_size(system.n),
                  x + system.neighbours[face] * stride, sum.data());
    for (int i = 0; i < system.n; ++i)
    {
      float &value = x[cell * stride + i];
      const float change = omega * (sum[i] - value);
      value += change;
      norms.change += change * change;
      norms.solution += value * value;
    }
  }
}
} // namespace

SweepNorms relax(const RelaxationSystem &system, int n_sweeps, float omega, const double *b, double scale,
                 float *scaled_b, float *x)
{
  if (b != nullptr)
    start(system, b, scale, scaled_b, x);
  SweepNorms norms{};
  for (int sweep = 0; sweep < n_sweeps; ++sweep)
  {
    norms = {};
    for (const std::size_t colour : {0, 1})
      for (std::size_t level = colour; level + 1 < system.level_starts.size(); level += 2)
        relax_level(system, level, omega, scaled_b, x, norms);
  }
  return norms;
}

void widen(int n, std::span<const int> order, const float *x, double factor, bool adds, double *y)
{
  for (const std::size_t cell : order)
  {
    for (int i = 0; i < n; ++i)
      y[cell * n + i] = factor * x[i] + (adds ? y[cell * n + i] : 0);
    x += padded_size(n);
  }
}
} // namespace splitwave::kernels
