#include <splitwave/discretization/damping.h>

#include <splitwave/base/errors.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>

namespace splitwave
{
Damping::Damping(const Space &space, const Physics &physics) : n(space.n), blocks(n)
{
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int face = 0; face <= space.dim; ++face)
    {
      const Cell &here = space.mesh.cells[cell];
      const Instance<AnyBoundary> *boundary = physics.boundary_on(here, face);
      if (boundary == nullptr || here.is_dirichlet[face])
        continue;
      for (const FacePoint &point : face_points(space, cell, face))
      {
        const double damping = boundary->model->damping_at(
            point.position, {here.kappa, here.mass * space.mass.ratio_at(cell, point.position)});
        if (!(damping >= 0 && std::isfinite(damping)))
          throw InputError(boundary->place, " gives a damping of ", damping, " at ",
                           describe(point.position, space.dim), ". It must be finite and not negative.");
        if (damping == 0)
          continue;
        if (cells.empty() || cells.back() != cell)
        {
          cells.push_back(cell);
          blocks.add_row(std::array{0});
        }
        for (int j = 0; j < n; ++j)
          kernels::add_scaled(n, damping * point.measure * point.values[j], point.values.data(),
                              blocks.block(blocks.n_rows() - 1, 0) + j * n);
      }
    }
}

std::size_t Damping::first_from(int cell) const
{
  return std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
}

bool Damping::acts_on(int cell) const
{
  return std::binary_search(cells.begin(), cells.end(), cell);
}

void Damping::subtract_from(int first, int last, const double *v, double *y) const
{
  for (int row = static_cast<int>(first_from(first)); row < blocks.n_rows() && cells[row] < last; ++row)
  {
    const std::size_t at = static_cast<std::size_t>(cells[row] - first) * n;
    blocks.multiply_add(row, row + 1, -1, v + at, y + at);
  }
}

void Damping::add_block(int cell, double factor, double *block) const
{
  if (const int row = static_cast<int>(first_from(cell)); row < blocks.n_rows() && cells[row] == cell)
    kernels::add_scaled(n * n, factor, blocks.block(row, 0), block);
}

Damping Damping::resolvent(double factor) const
{
  Damping result = *this;
  const auto add_identity = [&](double *block, double own_factor)
  {
    for (int k = 0; k < n * n; ++k)
      block[k] = own_factor * block[k] + (k % (n + 1) == 0 ? 1 : 0);
  };
  for (int row = 0; row < blocks.n_rows(); ++row)
  {
    double *block = result.blocks.block(row, 0);
    add_identity(block, factor);
    invert_block(n, block);
    add_identity(block, -1);
  }
  return result;
}
} // namespace splitwave
