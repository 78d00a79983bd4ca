#include <splitwave/decomposition/stiff_cells.h>

#include <splitwave/base/parallel.h>
#include <splitwave/decomposition/zones.h>
#include <splitwave/mesh/geometry.h>

#include "base/assertion.h"

#include <algorithm>

namespace splitwave
{
namespace
{
/// Cells within this factor of the ordinary ones are not stiff, however many there are.
constexpr double ordinary_spread = 2.5;

/// For less, clusters are not worth the uneven subdomains that they leave.
constexpr double least_gain = 1.5;

double lowest_from(const std::vector<double> &limits, double bound)
{
  double lowest = HUGE_VAL;
  for (const double limit : limits)
    lowest = limit >= bound ? std::min(lowest, limit) : lowest;
  return parallel::min(lowest);
}
} // namespace

std::pair<double, Position> ordinary_cell(const Mesh &mesh, const std::vector<double> &limits)
{
  SPLITWAVE_ASSERT(limits.size() == mesh.cells.size());
  constexpr double bins_per_e = 50;
  const double lowest = lowest_from(limits, 0);
  const auto bin_of = [&](double limit)
  { return static_cast<std::size_t>(std::min(bins_per_e * std::log(limit / lowest), 4095.0)); };
  std::vector<double> volumes(4096);
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    volumes[bin_of(limits[cell])] += Geometry(mesh.cells[cell], mesh.dim).measure;
  parallel::sum_each(volumes);
  std::partial_sum(volumes.begin(), volumes.end(), volumes.begin());

  // Just under a half, so that rounding does not decide between two equal regions.
  const std::size_t median =
      std::lower_bound(volumes.begin(), volumes.end(), 0.499 * volumes.back()) - volumes.begin();
  const auto found =
      std::find_if(limits.begin(), limits.end(), [&](double limit) { return bin_of(limit) == median; });
  std::vector<Position> places;
  if (found != limits.end())
    places.push_back(centre(mesh.cells[found - limits.begin()], mesh.dim));
  return {lowest * std::exp(static_cast<double>(median) / bins_per_e), parallel::all_gather(places).front()};
}

std::vector<int> stiff_clusters(const Mesh &mesh, const Topology &topology, const std::vector<double> &limits,
                                const StiffnessGoal &goal)
{
  SPLITWAVE_ASSERT(limits.size() == mesh.cells.size());
  const double lowest = lowest_from(limits, 0),
               highest_bound = std::min(goal.ordinary_limit / ordinary_spread, goal.wanted_limit);
  if (lowest >= highest_bound)
    return std::vector<int>(limits.size(), -1);
  const Zones zones(mesh, topology);
  const std::vector<double> nearby = zones.smallest_nearby(limits, goal.n_layers + 1);

  // Shielding more cells allows a longer step but makes it dearer. Take the bound with the least work per
  // time.
  const auto cost = [&](double bound)
  {
    const auto n_shielded = static_cast<double>(parallel::count(
        std::count_if(nearby.begin(), nearby.end(), [&](double limit) { return limit < bound; })));
    const auto n_cells = static_cast<double>(mesh.n_global);
    return (n_cells + (shielded_work - 1) * n_shielded) /
           std::min(goal.wanted_limit, lowest_from(limits, bound));
  };
  double best_bound = 0, best_cost = cost(0) / least_gain;
  for (int halvings = 0; std::ldexp(highest_bound, -halvings) > lowest; ++halvings)
    if (const double bound = std::ldexp(highest_bound, -halvings), trial = cost(bound); trial < best_cost)
    {
      best_bound = bound;
      best_cost = trial;
    }

  std::vector<bool> is_shielded(limits.size());
  std::transform(nearby.begin(), nearby.end(), is_shielded.begin(),
                 [&](double limit) { return limit < best_bound; });
  return zones.connect(is_shielded);
}
} // namespace splitwave
