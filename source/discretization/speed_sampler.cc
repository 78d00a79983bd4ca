#include "discretization/speed_sampler.h"

#include "physics/losses/loss_model.h"

#include <splitwave/base/hash.h>
#include <splitwave/base/parallel.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>
#include <bit>

namespace splitwave
{
namespace
{
/// The points per axis to choose from.
std::span<const int> ladder(int dim)
{
  static constexpr std::array all{2, 3, 4, 5, 6, 7, 8, 11, 16, 23, 32, 45, 64};
  return std::span(all).first(dim == 2 ? all.size() : 9);
}

/// A rule is fine enough once the next coarser one agrees with its mean slowness this well.
constexpr double agreement = 1e-5;

/// Speeds that differ by less are one speed, rounded in different ways.
constexpr double rounding = 1e-13;
} // namespace

SpeedSampler::Samples SpeedSampler::sample(const Cell &cell, const Instance<AnyMaterial> &material)
{
  const double spacing = material.model->sample_spacing();
  const double wanted = degree + dim + (spacing > 0 ? diameter(cell, dim) / spacing : 0);
  const auto finest = ladder(dim).end() - 1;
  auto points = std::lower_bound(ladder(dim).begin(), finest, wanted);
  Samples samples = sample_with(*points, cell, material);
  if (spacing > 0 || samples.is_uniform)
    return samples;

  double coarser = sample_with(*(points - 1), cell, material).mean_slowness;
  while (points != finest && std::abs(coarser / samples.mean_slowness - 1) > agreement)
  {
    coarser = samples.mean_slowness;
    samples = sample_with(*++points, cell, material);
  }
  return samples;
}

SpeedSampler::Samples SpeedSampler::sample_with(int points_per_axis, const Cell &cell,
                                                const Instance<AnyMaterial> &material)
{
  Rule &rule = rules[points_per_axis];
  if (rule.size() == 0)
    rule = simplex_rule(dim, 2 * points_per_axis - dim);
  std::vector<double> speeds(rule.size());
  double density = 0, square = 0;
  for (int q = 0; q < rule.size(); ++q)
  {
    const Coefficients here = coefficients_at(material, point_at(cell, rule.points[q]), dim);
    speeds[q] = here.speed();
    density += rule.weights[q] / here.kappa;
    square += rule.weights[q] * here.mass / here.kappa;
  }
  const auto [lowest, highest] = std::ranges::minmax(speeds);
  return {points_per_axis,   1 / density,      highest, highest - lowest <= rounding * highest,
          std::sqrt(square), std::move(speeds)};
}

std::vector<double> SpeedSampler::mass_block(const Samples &samples)
{
  const Rule &rule = rules.at(samples.points_per_axis);
  std::vector<double> &table = products[samples.points_per_axis];
  std::vector<double> block(basis.size() * (basis.size() + 1) / 2);
  for (auto q = table.size() / block.size(); q < rule.points.size(); ++q)
  {
    const std::vector<double> values = basis.values(rule.points[q]);
    for (int i = 0; i < basis.size(); ++i)
      for (int j = 0; j <= i; ++j)
        table.push_back(rule.weights[q] * values[i] * values[j]);
  }
  for (int q = 0; q < rule.size(); ++q)
    kernels::add_scaled(block.size(), std::pow(samples.highest_speed / samples.speeds[q], 2),
                        &table[q * block.size()], block.data());
  return block;
}

std::uint64_t sample_within_cells(Mesh &mesh, int degree, const Physics &physics)
{
  SpeedSampler sampler(mesh.dim, degree);
  std::uint64_t sum = 0;
  for (Cell &cell : mesh.cells)
    if (const Instance<AnyMaterial> &material = physics.material_of(cell);
        material.sampling == Sampling::exact)
    {
      const SpeedSampler::Samples samples = sampler.sample(cell, material);
      cell.kappa = samples.kappa;
      cell.mass = samples.kappa / std::pow(samples.highest_speed, 2) * mass_share(cell, physics);

      // A few moments in single precision forgive the digits in which another machine may differ.
      std::array<double, 3> moments{};
      for (std::size_t q = 0; q < samples.speeds.size(); ++q)
        moments[q % moments.size()] += noise(q) * samples.speeds[q];
      std::uint64_t own = cell.id;
      for (const double moment : moments)
        own = scramble(own) + std::bit_cast<std::uint32_t>(static_cast<float>(moment));
      sum += scramble(own);
    }
  return parallel::sum_bits(sum);
}
} // namespace splitwave
