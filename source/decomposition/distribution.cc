#include <splitwave/decomposition/distribution.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>
#include <splitwave/decomposition/shared_vertices.h>

#include "base/assertion.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace splitwave
{
namespace
{
void sort_by_subdomain(std::vector<Cell> &cells)
{
  std::sort(cells.begin(), cells.end(), [](const Cell &a, const Cell &b)
            { return std::tie(a.subdomain, a.id) < std::tie(b.subdomain, b.id); });
}

/// How far another rank's halo has grown into this rank's cells.
struct Reach
{
  std::unordered_set<int> cells;
  std::unordered_set<int> vertices;
  std::vector<int> front;

  bool add(int vertex)
  {
    const bool is_new = vertices.insert(vertex).second;
    if (is_new)
      front.push_back(vertex);
    return is_new;
  }
};

/// Grows each rank's reach by a layer. Where it arrives at a third rank's border, that rank goes on with it.
void grow_layer(std::map<int, Reach> &reaches, const Topology &topology, const SharedVertices &shared)
{
  parallel::Mail<VertexValue> arrivals;
  const auto arrive = [&](int vertex, int rank)
  {
    const auto holders = shared.ranks().find(vertex);
    if (reaches[rank].add(vertex) && holders != shared.ranks().end())
      for (const int holder : holders->second)
        arrivals.post(holder, {topology.id(vertex), rank});
  };
  for (auto &[rank, reach] : reaches)
    for (const int vertex : std::exchange(reach.front, {}))
      for (const int cell : topology.cells_at(vertex))
        if (reach.cells.insert(cell).second)
          for (const int corner : topology.vertices(cell))
            arrive(corner, rank);
  for (const auto &[id, rank] : arrivals.deliver().items)
    reaches[static_cast<int>(rank)].add(topology.find(id));
}
} // namespace

int close_gaps(Mesh &mesh)
{
  int highest = 0;
  for (const Cell &cell : mesh.cells)
  {
    if (cell.subdomain < 0 || cell.subdomain > 2 * limits::subdomains)
      throw Error("The partition gives a cell to subdomain ", cell.subdomain, ", which is out of range.");
    highest = std::max(highest, cell.subdomain);
  }
  std::vector<double> numbers(static_cast<std::size_t>(parallel::max(highest)) + 1);
  for (const Cell &cell : mesh.cells)
    numbers[cell.subdomain] = 1;
  parallel::max_each(numbers);
  std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
  for (Cell &cell : mesh.cells)
    cell.subdomain = static_cast<int>(numbers[cell.subdomain]) - 1;
  return static_cast<int>(numbers.back());
}

std::vector<int> assign_ranks(const std::vector<double> &work, const std::vector<bool> &loose, int n_ranks)
{
  std::vector<int> ranks(work.size()), in_order, by_work;
  for (int subdomain = 0; subdomain < std::ssize(work); ++subdomain)
    (loose[subdomain] ? by_work : in_order).push_back(subdomain);
  std::stable_sort(by_work.begin(), by_work.end(), [&](int a, int b) { return work[a] > work[b]; });

  std::vector<double> loads(n_ranks);
  for (const int subdomain : by_work)
  {
    ranks[subdomain] = static_cast<int>(std::min_element(loads.begin(), loads.end()) - loads.begin());
    loads[ranks[subdomain]] += work[subdomain];
  }

  // A rank takes the next subdomain while that brings it closer to an even share of what is left.
  double left = std::accumulate(work.begin(), work.end(), 0.0);
  int rank = 0;
  for (std::size_t k = 0; k < in_order.size(); ++k)
  {
    const double next = work[in_order[k]];
    const auto is_full = [&]
    {
      const auto n_idle = static_cast<std::size_t>(std::count(loads.begin() + rank + 1, loads.end(), 0));
      return loads[rank] > 0 &&
             (loads[rank] + next / 2 > left / (n_ranks - rank) || in_order.size() - k <= n_idle);
    };
    while (rank + 1 < n_ranks && is_full())
      left -= loads[rank++];
    ranks[in_order[k]] = rank;
    loads[rank] += next;
  }
  return ranks;
}

void migrate(Mesh &mesh, const std::vector<int> &rank_of_subdomain)
{
  SPLITWAVE_ASSERT(
      std::ranges::all_of(rank_of_subdomain, [](int rank) { return is_index(rank, parallel::size()); }));
  parallel::Mail<Cell> leaving;
  const auto leaves = [&](const Cell &cell) { return rank_of_subdomain[cell.subdomain] != parallel::rank(); };
  for (const Cell &cell : mesh.cells)
    if (leaves(cell))
      leaving.post(rank_of_subdomain[cell.subdomain], cell);
  std::erase_if(mesh.cells, leaves);
  const std::vector<Cell> arrived = leaving.deliver().items;
  mesh.cells.insert(mesh.cells.end(), arrived.begin(), arrived.end());
  sort_by_subdomain(mesh.cells);
  mesh.n_owned = mesh.n_cells();
}

void add_halo(Mesh &mesh, int n_layers)
{
  SPLITWAVE_ASSERT(mesh.n_owned == mesh.n_cells());
  if (parallel::size() == 1)
    return;
  const Topology topology(mesh.cells, mesh.dim);
  const SharedVertices shared(mesh, topology);
  std::map<int, Reach> reaches;
  for (const auto &[vertex, ranks] : shared.ranks())
    for (const int rank : ranks)
      reaches[rank].add(vertex);
  for (int layer = 0; layer < n_layers; ++layer)
    grow_layer(reaches, topology, shared);

  parallel::Mail<Cell> copies;
  for (const auto &[rank, reach] : reaches)
    for (const int cell : reach.cells)
      copies.post(rank, mesh.cells[cell]);
  std::vector<Cell> halo = copies.deliver().items;
  sort_by_subdomain(halo);
  halo.insert(halo.begin(), mesh.cells.begin(), mesh.cells.end());
  mesh.cells = std::move(halo);
}
} // namespace splitwave
