#include "integrators/local/costs.h"

#include "integrators/local/chebyshev.h"

namespace splitwave::local
{
namespace
{
/// Damping stays outside a Chebyshev filter, which costs accuracy as the degree grows.
constexpr int highest_damped_degree = 8;

/// A filter's choice must not depend on the run's end, which may be put off. So it assumes this many steps.
constexpr double usual_steps = 2000;

/// Sums of these are exact, and so the same on any ranks.
double in_sixteenths(double cost)
{
  return std::round(16 * cost) / 16;
}
} // namespace

Costs::Costs(const Space &space) : dim(space.dim), n(space.n)
{
  // The filters work in double precision.
  const double precision = space.scheme.precision == Precision::single ? 1.8 : 1;
  const double cell_nanoseconds = n * (dim == 2 ? 2 + 0.15 * n : 3 + 0.2 * n);
  product = 1.5 * precision;
  block = precision * (4 + 0.2 * n * n) / cell_nanoseconds;
}

double Costs::fill(double n_cells) const
{
  return dim == 2 ? std::log2(n_cells) / 2 : 1.3 * (std::cbrt(n_cells) - 1);
}

double Costs::per_step(const Treatment &treatment, double n_cells_in_cluster) const
{
  if (treatment.kind == Treatment::none)
    return 0;
  const double filter =
      treatment.kind == Treatment::implicit    ? 0.5 + block * (1 + 2 * fill(n_cells_in_cluster))
      : treatment.kind == Treatment::chebyshev ? 0.3 + 1.2 * product * (treatment.degree - 2)
                                               : 0;
  return in_sixteenths(1.2 * product + filter);
}

double Costs::set_up(const Treatment &treatment, double n_cells_in_cluster) const
{
  constexpr double assembly = 500;
  return treatment.kind != Treatment::implicit
             ? 0
             : in_sixteenths(assembly + block * n * std::pow(1 + fill(n_cells_in_cluster), 2));
}

Treatment Costs::choose(const Cluster &cluster, double step) const
{
  // A is a sum of forms on pairs of cells, none of them negative. So it is at most twice its diagonal blocks.
  const double needed = 2 * cluster.stiffness * step * step;
  const Chebyshev filter = Chebyshev::reaching(needed);
  const Treatment polynomial{Treatment::chebyshev, filter.degree}, solve{Treatment::implicit};
  if (filter.reach() < needed || (cluster.is_damped && filter.degree > highest_damped_degree))
    return solve;
  const auto cost = [&](const Treatment &treatment)
  { return usual_steps * per_step(treatment, cluster.n_cells) + set_up(treatment, cluster.n_cells); };
  return cost(solve) < cost(polynomial) ? solve : polynomial;
}
} // namespace splitwave::local
