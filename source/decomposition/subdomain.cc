#include <splitwave/decomposition/subdomain.h>

#include "base/assertion.h"

#include <algorithm>
#include <set>
#include <utility>

namespace splitwave
{
namespace
{
/// Marks cells and vertices with the subdomain at hand, so that nothing needs clearing between two.
class Grower
{
public:
  Grower(const Mesh &mesh, const Topology &topology)
      : dim(mesh.dim), topology(topology), cell_marks(mesh.cells.size(), -1),
        vertex_marks(topology.n_vertices(), -1)
  {
  }

  Subdomain grow(int first, int last, int n_layers)
  {
    Subdomain subdomain{first, last - first, {}, {}, {}};
    mark = first;
    for (int cell = first; cell < last; ++cell)
      add(cell, subdomain.overlap);
    std::size_t layer_start = 0;
    for (int layer = 0; layer < n_layers; ++layer)
      add_layer(subdomain.overlap, std::exchange(layer_start, subdomain.overlap.size()));
    find_interface(subdomain);
    return subdomain;
  }

private:
  void add(int cell, std::vector<int> &cells)
  {
    if (std::exchange(cell_marks[cell], mark) != mark)
      cells.push_back(cell);
  }

  void add_layer(std::vector<int> &cells, std::size_t first)
  {
    for (std::size_t k = first, last = cells.size(); k < last; ++k)
      for (const int vertex : topology.vertices(cells[k]))
        if (std::exchange(vertex_marks[vertex], mark) != mark)
          for (const int cell : topology.cells_at(vertex))
            add(cell, cells);
  }

  void find_interface(Subdomain &subdomain) const
  {
    std::set<int> strip;
    for (const int cell : subdomain.overlap)
      for (int face = 0; face <= dim; ++face)
      {
        const int other = topology.across(cell, face).cell;
        if (other < 0 || cell_marks[other] == mark)
          continue;
        subdomain.interface.push_back({cell, face});
        for (int corner = 0; corner <= dim; ++corner)
          if (const std::span<const int> touching = topology.cells_at(topology.vertices(cell)[corner]);
              corner != face)
            strip.insert(touching.begin(), touching.end());
      }
    subdomain.strip.assign(strip.begin(), strip.end());
  }

  int dim;
  const Topology &topology;
  int mark = -1;
  std::vector<int> cell_marks;
  std::vector<int> vertex_marks;
};
} // namespace

std::vector<Subdomain> find_subdomains(const Mesh &mesh, const Topology &topology, int n_layers)
{
  SPLITWAVE_ASSERT(n_layers >= 0);
  SPLITWAVE_ASSERT(std::ranges::is_sorted(mesh.owned(), {}, &Cell::subdomain));
  Grower grower(mesh, topology);
  std::vector<Subdomain> subdomains;
  for (int first = 0, last = 1; last <= mesh.n_owned; ++last)
    if (last == mesh.n_owned || mesh.cells[last].subdomain != mesh.cells[first].subdomain)
      subdomains.push_back(grower.grow(std::exchange(first, last), last, n_layers));
  return subdomains;
}
} // namespace splitwave
