#include <splitwave/discretization/damping.h>

#include "discretization/batch_blocks.h"
#include "physics/losses/loss_model.h"

#include <splitwave/base/errors.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>

namespace splitwave
{
Damping::Damping(const Space &space, const Physics &physics) : space(&space), n(space.n), blocks(n)
{
  const auto open_block = [&](int cell, std::optional<OnFace> part)
  {
    if (cells.empty() || cells.back() != cell)
    {
      cells.push_back(cell);
      blocks.add_row(std::array{0});
      sole_faces.push_back(part);
    }
    else
      sole_faces.back().reset();
    return blocks.block(blocks.n_rows() - 1, 0);
  };
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int face = 0; face <= space.dim; ++face)
    {
      const Cell &here = space.mesh.cells[cell];
      const Instance<AnyBoundary> *boundary = physics.boundary_on(here, face);
      if (boundary == nullptr || here.is_dirichlet[face])
        continue;
      if (physics.losses && physics.losses->wall_on(here, face, physics) != nullptr)
      {
        open_block(cell, OnFace{face, 0});
        continue;
      }
      const double mass = here.mass / mass_share(here, physics);
      for (const FacePoint &point : face_points(space, cell, face))
      {
        const double damping = boundary->model->damping_at(
            point.position, {here.kappa, mass * space.mass.ratio_at(cell, point.position)});
        if (!(damping >= 0 && std::isfinite(damping)))
          throw InputError(boundary->place, " gives a damping of ", damping, " at ",
                           describe(point.position, space.dim), ". It must be finite and not negative.");
        if (damping == 0)
          continue;
        double *block = open_block(cell, std::nullopt);
        for (int j = 0; j < n; ++j)
          kernels::add_scaled(n, damping * point.measure * point.values[j], point.values.data(),
                              block + j * n);
      }
    }
}

void Damping::add_uniform(int cell, double rate)
{
  rates.resize(space->mesh.cells.size());
  rates[cell] += rate;
}

void Damping::add_on_face(int cell, OnFace part, std::span<const double> traces)
{
  const int row = static_cast<int>(first_from(cell));
  for (const double *trace = traces.data(); trace != traces.data() + traces.size(); trace += n)
    for (int j = 0; j < n; ++j)
      kernels::add_scaled(n, part.rate * trace[j], trace, blocks.block(row, 0) + j * n);
  if (std::optional<OnFace> &sole = sole_faces[row])
    sole->rate += part.rate;
}

std::size_t Damping::first_from(int cell) const
{
  return std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
}

bool Damping::has_wall(int cell) const
{
  return std::binary_search(cells.begin(), cells.end(), cell);
}

bool Damping::acts_on(int cell) const
{
  return uniform(cell) != 0 || has_wall(cell);
}

std::optional<Damping::OnFace> Damping::sole_face(int cell) const
{
  return has_wall(cell) ? sole_faces[first_from(cell)] : std::nullopt;
}

void Damping::subtract_from(int first, int last, const double *v, double *y) const
{
  for (int row = static_cast<int>(first_from(first)); row < blocks.n_rows() && cells[row] < last; ++row)
  {
    const std::size_t at = static_cast<std::size_t>(cells[row] - first) * n;
    blocks.multiply_add(row, row + 1, -1, v + at, y + at);
  }
  std::vector<double> weighted;
  for (int cell = first; cell < last && !rates.empty(); ++cell, v += n, y += n)
  {
    const double *momentum = v;
    if (rates[cell] != 0 && space->mass.varies_in(cell))
    {
      weighted.assign(v, v + n);
      space->mass.multiply_upper(cell, cell + 1, weighted.data());
      space->mass.multiply_lower(cell, cell + 1, weighted.data());
      momentum = weighted.data();
    }
    for (int i = 0; i < n && rates[cell] != 0; ++i)
      y[i] -= rates[cell] * momentum[i];
  }
}

void Damping::add_block(int cell, double factor, double *block) const
{
  if (has_wall(cell))
    kernels::add_scaled(n * n, factor, blocks.block(static_cast<int>(first_from(cell)), 0), block);
  if (uniform(cell) == 0)
    return;
  std::vector<double> mass(n * n);
  space->mass.add_excess(cell, mass.data());
  add_to_diagonal(n, 1, mass.data());
  kernels::add_scaled(n * n, factor * uniform(cell), mass.data(), block);
}

Damping Damping::resolvent(double factor) const
{
  Damping result = *this;
  for (double &rate : result.rates)
    rate = factor * rate / (1 + factor * rate);
  const auto add_identity = [&](double *block, double own_factor, double diagonal)
  {
    for (int k = 0; k < n * n; ++k)
      block[k] = own_factor * block[k] + (k % (n + 1) == 0 ? diagonal : 0);
  };
  for (int row = 0; row < blocks.n_rows(); ++row)
  {
    double *block = result.blocks.block(row, 0);
    add_identity(block, factor, 1 + factor * uniform(cells[row]));
    invert_block(n, block);
    add_identity(block, -1, 1);
    result.sole_faces[row].reset();
    if (!rates.empty())
      result.rates[cells[row]] = 0;
  }
  return result;
}
} // namespace splitwave
