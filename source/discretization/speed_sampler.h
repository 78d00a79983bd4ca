#pragma once

#include <splitwave/discretization/basis.h>
#include <splitwave/physics/physics.h>

#include <map>

namespace splitwave
{
/// Integrates a material within cells, with a Gauss rule that is fine enough for it.
class SpeedSampler
{
public:
  struct Samples
  {
    int points_per_axis;
    double kappa; ///< Of the mean density.
    double highest_speed;
    bool is_uniform;            ///< Whether the speed is.
    double mean_slowness;       ///< The root of the mean of 1 / c^2.
    std::vector<double> speeds; ///< At the rule's points.
  };

  SpeedSampler(int dim, int degree) : dim(dim), degree(degree), basis(dim, degree) {}

  Samples sample(const Cell &cell, const Instance<AnyMaterial> &material);

  /// The means of (highest speed / c)^2 phi psi, row by row up to the diagonal.
  std::vector<double> mass_block(const Samples &samples);

private:
  Samples sample_with(int points_per_axis, const Cell &cell, const Instance<AnyMaterial> &material);

  const int dim;
  const int degree;
  const Basis basis;
  std::map<int, Rule> rules;
  std::map<int, std::vector<double>> products; ///< The weight times each phi psi, point by point.
};

/// Collective. Gives each cell with `Sampling = exact` its mean density and its highest speed, and returns a
/// checksum of the speeds within them.
std::uint64_t sample_within_cells(Mesh &mesh, int degree, const Physics &physics);
} // namespace splitwave
