#include <splitwave/discretization/mass.h>

#include "discretization/speed_sampler.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>
#include <splitwave/kernels/sizes.h>

namespace splitwave
{
namespace
{
int row_start(int row)
{
  return row * (row + 1) / 2;
}

/// Cholesky's, in place. False unless the matrix is positive definite.
bool factorize(int n, std::vector<double> &lower)
{
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= i; ++j)
    {
      double *row = &lower[row_start(i)];
      const double *earlier = &lower[row_start(j)];
      const double rest = row[j] - std::inner_product(row, row + j, earlier, 0.0);
      if (j == i && !(rest > 0 && std::isfinite(rest)))
        return false;
      row[j] = j == i ? std::sqrt(rest) : rest / earlier[j];
    }
  return true;
}
} // namespace

Mass::Mass(const Mesh &mesh, int degree, const Physics &physics) : n(kernels::n_polynomials(mesh.dim, degree))
{
  if (!physics.samples_exactly())
    return;
  SpeedSampler sampler(mesh.dim, degree);
  for (const Cell &cell : mesh.cells)
  {
    places.push_back(-1);
    const Instance<AnyMaterial> &material = physics.material_of(cell);
    if (material.sampling != Sampling::exact)
      continue;
    const SpeedSampler::Samples samples = sampler.sample(cell, material);
    if (samples.is_uniform)
      continue;
    places.back() = static_cast<int>(blocks.size());
    blocks.push_back(
        {material.model.get(), centre(cell, mesh.dim), samples.highest_speed, sampler.mass_block(samples)});
    if (!factorize(n, blocks.back().factor))
      throw InputError(material.place, ": the speeds in the cell at ",
                       describe(blocks.back().centre, mesh.dim),
                       " differ too much for Sampling = exact. Check their units.");
  }
  varies_anywhere = parallel::any(!blocks.empty());
}

double Mass::ratio_at(int cell, const Position &x) const
{
  if (!varies_in(cell))
    return 1;
  // Just inside, in case the speed jumps on the cell's face.
  const Block &block = blocks[places[cell]];
  return std::pow(block.highest_speed / block.material->at_position(x + 1e-7 * (block.centre - x)).speed(),
                  2);
}

double Mass::mean_ratio(int cell) const
{
  return varies_in(cell) ? std::pow(blocks[places[cell]].factor.front(), 2) : 1;
}

template <class Use>
void Mass::for_each_factor(int first, int last, const Use &use) const
{
  for (int cell = first; cell < last && varies_anywhere; ++cell)
    if (places[cell] >= 0)
      use(blocks[places[cell]].factor.data(), static_cast<std::size_t>(cell - first) * n);
}

void Mass::add_excess(int cell, double *block) const
{
  for_each_factor(cell, cell + 1,
                  [&](const double *lower, std::size_t)
                  {
                    for (int i = 0; i < n; ++i)
                      for (int j = 0; j <= i; ++j)
                      {
                        const double *row = lower + row_start(j);
                        const double entry = std::inner_product(row, row + j + 1, lower + row_start(i), 0.0);
                        block[i * n + j] += entry;
                        block[j * n + i] += i == j ? -1 : entry;
                      }
                  });
}

void Mass::solve(int first, int last, double *y) const
{
  solve_lower(first, last, y);
  solve_upper(first, last, y);
}

void Mass::solve_lower(int first, int last, double *y) const
{
  for_each_factor(first, last,
                  [&](const double *row, std::size_t at)
                  {
                    double *x = y + at;
                    for (int i = 0; i < n; row += ++i)
                      x[i] = (x[i] - std::transform_reduce(row, row + i, x, 0.0)) / row[i];
                  });
}

void Mass::solve_upper(int first, int last, double *y) const
{
  for_each_factor(first, last,
                  [&](const double *lower, std::size_t at)
                  {
                    double *x = y + at;
                    for (int i = n - 1; i >= 0; --i)
                    {
                      const double *row = lower + row_start(i), known = x[i] /= row[i];
                      for (int j = 0; j < i; ++j)
                        x[j] -= known * row[j];
                    }
                  });
}

void Mass::multiply_lower(int first, int last, double *y) const
{
  for_each_factor(first, last,
                  [&](const double *lower, std::size_t at)
                  {
                    for (int i = n - 1; i >= 0; --i)
                      y[at + i] = std::transform_reduce(y + at, y + at + i + 1, lower + row_start(i), 0.0);
                  });
}

void Mass::multiply_upper(int first, int last, double *y) const
{
  for_each_factor(first, last,
                  [&](const double *row, std::size_t at)
                  {
                    double *x = y + at;
                    for (int i = 0; i < n; row += ++i)
                    {
                      for (int j = 0; j < i; ++j)
                        x[j] += x[i] * row[j];
                      x[i] *= row[i];
                    }
                  });
}

double Mass::excess_square(int n_cells, const double *x) const
{
  double sum = 0;
  for_each_factor(0, n_cells,
                  [&](const double *lower, std::size_t at)
                  {
                    for (int j = 0; j < n; ++j)
                    {
                      double entry = 0;
                      for (int i = j; i < n; ++i)
                        entry += lower[row_start(i) + j] * x[at + i];
                      sum += entry * entry - x[at + j] * x[at + j];
                    }
                  });
  return sum;
}
} // namespace splitwave
