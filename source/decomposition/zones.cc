#include <splitwave/decomposition/zones.h>

#include <splitwave/base/parallel.h>

#include "base/assertion.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace splitwave
{
std::vector<double> Zones::smallest_nearby(std::vector<double> values, int n_layers) const
{
  SPLITWAVE_ASSERT(values.size() == mesh.cells.size());
  SPLITWAVE_ASSERT(std::ranges::none_of(values, [](double value) { return value < 0; }));
  // Positive doubles are in the same order as their bits.
  for (int layer = 0; layer < n_layers; ++layer)
  {
    std::vector<std::int64_t> negated(topology.n_vertices(), std::numeric_limits<std::int64_t>::min());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (const int vertex : topology.vertices(cell))
        negated[vertex] = std::max(negated[vertex], -std::bit_cast<std::int64_t>(values[cell]));
    shared.keep_largest(negated);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (const int vertex : topology.vertices(cell))
        values[cell] = std::min(values[cell], std::bit_cast<double>(-negated[vertex]));
  }
  return values;
}

std::vector<int> Zones::connect(const std::vector<bool> &is_chosen) const
{
  SPLITWAVE_ASSERT(is_chosen.size() == mesh.cells.size());
  // Each group is flooded with the id of its highest cell.
  std::vector<std::int64_t> highest(topology.n_vertices(), -1);
  const auto flood_from = [&](int seed)
  {
    std::int64_t id = mesh.cells[seed].id;
    for (const int vertex : topology.vertices(seed))
      id = std::max(id, highest[vertex]);
    for (std::vector<int> pending{seed}; !pending.empty();)
    {
      const int cell = pending.back();
      pending.pop_back();
      for (const int vertex : topology.vertices(cell))
        if (highest[vertex] < id)
        {
          highest[vertex] = id;
          const std::span<const int> touching = topology.cells_at(vertex);
          std::copy_if(touching.begin(), touching.end(), std::back_inserter(pending),
                       [&](int next) { return is_chosen[next]; });
        }
    }
  };
  do
    for (int cell = mesh.n_cells() - 1; cell >= 0; --cell)
      if (is_chosen[cell])
        flood_from(cell);
  while (shared.keep_largest(highest));

  const auto group_of = [&](int cell) { return highest[topology.vertices(cell)[0]]; };
  std::vector<std::int64_t> leaders;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_chosen[cell] && group_of(cell) == mesh.cells[cell].id)
      leaders.push_back(mesh.cells[cell].id);
  leaders = parallel::all_gather(leaders);

  std::vector<int> groups(mesh.cells.size(), -1);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_chosen[cell])
      groups[cell] = static_cast<int>(std::lower_bound(leaders.begin(), leaders.end(), group_of(cell)) -
                                      leaders.begin());
  return groups;
}
} // namespace splitwave
