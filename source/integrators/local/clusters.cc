#include "integrators/local/clusters.h"

#include "physics/losses/loss_model.h"

#include <splitwave/base/parallel.h>

#include <map>

namespace splitwave::local
{
namespace
{
bool has_absorbing_wall(const Cell &cell, int dim, const Physics &physics)
{
  for (int face = 0; face <= dim; ++face)
    if (const Instance<AnyBoundary> *wall = physics.boundary_on(cell, face);
        wall != nullptr && !cell.is_dirichlet[face] &&
        ((physics.losses && physics.losses->wall_on(cell, face, physics) != nullptr) ||
         wall->model->damping_at(face_centre(cell, dim, face), {cell.kappa, cell.mass}) > 0))
      return true;
  return false;
}

void merge(Cluster &whole, const Cluster &part)
{
  whole.leader = std::min(whole.leader, part.leader);
  whole.n_cells += part.n_cells;
  whole.stiffness = std::max(whole.stiffness, part.stiffness);
  whole.is_damped = whole.is_damped || part.is_damped;
}

/// Gives the pieces of a cluster that spans ranks the same leader.
void agree_on_leaders(Clusters &pieces, Exchange &exchange)
{
  for (bool has_changed = true; parallel::any(has_changed);)
  {
    has_changed = false;
    const auto pack = [&](int cell, double *leader)
    {
      *leader = pieces.of_cell[cell] < 0 ? -1 : static_cast<double>(pieces.list[pieces.of_cell[cell]].leader);
    };
    const auto unpack = [&](int cell, const double *leader)
    {
      if (const int piece = pieces.of_cell[cell];
          piece >= 0 && std::llround(*leader) < pieces.list[piece].leader)
      {
        pieces.list[piece].leader = std::llround(*leader);
        has_changed = true;
      }
    };
    exchange.update(1, pack, unpack);
  }
}

/// Adds up the pieces that reach into a halo.
void join_across_ranks(Clusters &pieces, int n_owned)
{
  std::map<int, Cluster> shared;
  for (const int piece : std::span(pieces.of_cell).subspan(n_owned))
    if (piece >= 0)
      shared.emplace(piece, pieces.list[piece]);
  std::vector<Cluster> ours;
  ours.reserve(shared.size());
  for (const auto &[piece, cluster] : shared)
    ours.push_back(cluster);

  std::map<std::int64_t, Cluster> wholes;
  for (const Cluster &part : parallel::all_gather(ours))
    merge(wholes.try_emplace(part.leader, Cluster{part.leader}).first->second, part);
  for (const auto &[piece, cluster] : shared)
    pieces.list[piece] = wholes.at(cluster.leader);
}
} // namespace

Clusters find_clusters(const Space &space, const Physics &physics, Exchange &exchange,
                       const std::vector<double> &stiffness, double threshold)
{
  const Mesh &mesh = space.mesh;
  Clusters clusters{std::vector<int>(mesh.cells.size(), -1), {}};
  std::vector<int> pending;
  const auto reach = [&](int cell)
  {
    if (cell < 0 || stiffness[cell] <= threshold || clusters.of_cell[cell] >= 0)
      return false;
    clusters.of_cell[cell] = static_cast<int>(clusters.list.size());
    pending.push_back(cell);
    return true;
  };
  for (int seed = 0; seed < mesh.n_cells(); ++seed)
    if (reach(seed))
    {
      Cluster piece{mesh.cells[seed].id};
      while (!pending.empty())
      {
        const int cell = pending.back();
        pending.pop_back();
        if (cell < mesh.n_owned)
          merge(piece, {mesh.cells[cell].id, 1, stiffness[cell],
                        has_absorbing_wall(mesh.cells[cell], space.dim, physics)});
        for (int face = 0; face <= space.dim; ++face)
          reach(space.topology.across(cell, face).cell);
      }
      clusters.list.push_back(piece);
    }
  agree_on_leaders(clusters, exchange);
  join_across_ranks(clusters, mesh.n_owned);
  return clusters;
}
} // namespace splitwave::local
