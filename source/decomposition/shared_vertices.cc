#include <splitwave/decomposition/shared_vertices.h>

#include <splitwave/base/hash.h>
#include <splitwave/base/parallel.h>

#include "base/assertion.h"

#include <set>

namespace splitwave
{
SharedVertices::SharedVertices(const Mesh &mesh, const Topology &topology) : topology(topology)
{
  std::set<std::int64_t> on_surface;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face <= mesh.dim; ++face)
      for (int corner = 0; corner <= mesh.dim && topology.across(cell, face).cell < 0; ++corner)
        if (corner != face)
          on_surface.insert(mesh.cells[cell].vertices[corner]);

  // The holders of a vertex meet on a rank that its id picks.
  parallel::Mail<std::int64_t> announcements;
  for (const std::int64_t id : on_surface)
    announcements.post(static_cast<int>(scramble(id) % parallel::size()), id);
  const auto [ids, senders] = announcements.deliver();
  std::map<std::int64_t, std::vector<int>> holders;
  for (std::size_t k = 0; k < ids.size(); ++k)
    holders[ids[k]].push_back(senders[k]);

  parallel::Mail<VertexValue> introductions;
  for (const auto &[id, ranks] : holders)
    for (const int rank : ranks)
      for (const int other : ranks)
        if (other != rank)
          introductions.post(rank, {id, other});
  for (const auto &[id, other] : introductions.deliver().items)
    other_ranks[topology.find(id)].push_back(static_cast<int>(other));
}

bool SharedVertices::keep_largest(std::vector<std::int64_t> &values) const
{
  SPLITWAVE_ASSERT(std::ssize(values) == topology.n_vertices());
  parallel::Mail<VertexValue> offers;
  for (const auto &[vertex, ranks] : other_ranks)
    for (const int rank : ranks)
      offers.post(rank, {topology.id(vertex), values[vertex]});
  bool has_risen = false;
  for (const auto &[id, offered] : offers.deliver().items)
    if (std::int64_t &value = values[topology.find(id)]; offered > value)
    {
      value = offered;
      has_risen = true;
    }
  return parallel::any(has_risen);
}
} // namespace splitwave
