#include "integrators/local/cell_stiffness.h"

#include "discretization/batched_stiffness.h"

#include <splitwave/base/hash.h>

#include <bit>

namespace splitwave::local
{
namespace
{
constexpr int n_iterations = 16;

/// How far the rough value may fall short, with the automatic penalty.
constexpr double roughness = 1.5;

/// Numbers the chosen cells so that no two with a face in common are alike. The others get -1.
std::vector<int> colours_of(const Space &space, const auto &is_chosen)
{
  std::vector<int> colours(space.mesh.cells.size(), -1);
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
    if (is_chosen(cell))
    {
      unsigned taken = 0;
      for (int face = 0; face <= space.dim; ++face)
        if (const int other = space.topology.across(cell, face).cell; other >= 0 && colours[other] >= 0)
          taken |= 1U << colours[other];
      colours[cell] = std::countr_one(taken);
    }
  return colours;
}

/// The power method in each cell of a matrix that couples none of them.
void iterate(const BatchedStiffness<double> &blocks, std::vector<double> &stiffness)
{
  using Row = kernels::Row<double>;
  const Space &space = blocks.space;
  BatchField<double> modes(blocks.batches, [&](int) { return space.n; });
  for (int batch = 0; batch < blocks.batches.size(); ++batch)
    for (int i = 0; i < space.n; ++i)
      std::ranges::fill(modes[batch][i].lanes, noise(i) - 0.5);

  const std::vector<Duty> duties = blocks.duties_up_to(blocks.batches.size());
  const auto normalise = [&](int batch, Row *product, const Row *)
  {
    Row factors = blocks.arithmetic.dot(space.n, product, product);
    for (int lane = 0; const int cell : blocks.batches.cells(batch))
    {
      const double length = std::sqrt(factors[lane]);
      stiffness[cell] = length * blocks.conductance() * space.scale(cell) * space.scale(cell);
      factors[lane++] = length > 0 ? 1 / length : 0;
    }
    blocks.arithmetic.scale(space.n, factors, product);
    std::copy_n(product, space.n, modes[batch]);
  };
  for (int iteration = 0; iteration < n_iterations; ++iteration)
    blocks.sweep(duties, [&](int batch) { return modes[batch]; }, nullptr, normalise);
}
} // namespace

std::vector<double> rough_stiffness(const Space &space, Exchange &exchange)
{
  // The trace inequality gives each face's eigenvalue. Their modes overlap only in part.
  const int degree = space.scheme.degree;
  const double trace_constant = (degree + 1.0) * (degree + space.dim) / space.dim;
  std::vector<double> stiffness(space.mesh.cells.size());
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const Geometry geometry(space.mesh.cells[cell], space.dim);
    double squares = 0;
    for (int face = 0; face <= space.dim; ++face)
      squares += std::pow(space.penalty(cell, face) * geometry.face_measure(face), 2);
    stiffness[cell] = trace_constant * std::sqrt(squares) * space.scale(cell) * space.scale(cell);
  }
  exchange.update({&stiffness});
  return stiffness;
}

std::vector<double> close_stiffness(const Space &space, Exchange &exchange, double floor)
{
  std::vector<double> stiffness = rough_stiffness(space, exchange);
  const auto may_pass = [&](int cell)
  {
    // In a thin cell at a free boundary, or with a numeric penalty, the gradient can outweigh the penalties.
    const double own_limit = Scheme{space.scheme.degree, {}}.step_limit(space.mesh.cells[cell], space.dim);
    return roughness * stiffness[cell] > floor || 2 / (own_limit * own_limit) > floor;
  };
  const std::vector<int> colours = colours_of(space, may_pass);
  std::vector<int> kinds(colours.size());
  for (int colour = 0; std::ranges::count(colours, colour) > 0; ++colour)
  {
    std::ranges::transform(colours, kinds.begin(),
                           [&](int own) { return own == colour ? 0 : Batches::left_out; });
    iterate(BatchedStiffness<double>(space, kinds), stiffness);
  }
  exchange.update({&stiffness});
  return stiffness;
}
} // namespace splitwave::local
