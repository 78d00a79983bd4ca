#include <splitwave/simulation/layout.h>

#include "integrators/local/local_stepping.h"
#include "physics/losses/loss_model.h"
#include "simulation/local_goal.h"
#include "simulation/memory_forecast.h"

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/decomposition/distribution.h>
#include <splitwave/decomposition/stiff_cells.h>
#include <splitwave/kernels/sizes.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// An implicit step is worth taking at about this multiple of the leapfrog limit, and is still accurate
/// there.
constexpr double ordinary_multiple = 2;

/// Relative to an ordinary cell on the fast path. They are rough, from profiles at degree 2.
constexpr double explicit_work = 0.25, layer_work = 1.5;

/// Large enough for a small share of overlap, and small enough for SOR's working set to stay in the cache.
double best_size(int dim, int layers)
{
  return dim == 2 ? 1000.0 * std::max(4, layers * layers) : 4000 * std::max(12.0, std::pow(layers, 3));
}

int automatic_count(int dim, double n_cells, int n_ranks, int layers, bool has_clusters)
{
  if (layers == 0)
    return n_ranks;
  const double per_rank = n_cells / n_ranks / best_size(dim, layers);

  // Beside clusters, a few parts to a rank even out the work, unless they would be mostly overlap.
  const double for_balance = has_clusters && n_ranks > 1 ? std::min(4.0, 8 * per_rank) : 0;
  return static_cast<int>(std::ceil(std::max(per_rank, for_balance))) * n_ranks;
}

int halo_layers(const Case &run)
{
  return run.integrator->overlap() + 1 + (run.physics.layer->is_present() ? MatchedLayer::halo_layers : 0);
}

std::vector<double> work_of_cells(const Case &run, const Mesh &mesh, const std::vector<double> &limits,
                                  double step)
{
  std::vector<double> work(mesh.cells.size(), explicit_work);
  for (std::size_t cell = 0; cell < work.size(); ++cell)
  {
    if (run.integrator->is_implicit()) // The sweeps grow with the stiffness.
      work[cell] = 0.5 + 0.25 * std::min(step / limits[cell], 10.0);
    if (run.physics.layer->damping(centre(mesh.cells[cell], mesh.dim)) != Position{})
      work[cell] += layer_work;
  }
  return work;
}

/// Gives each cell a subdomain, and returns how many of them, the last ones, are clusters of stiff cells.
int divide(const Case &run, Mesh &mesh, const std::vector<double> &limits, const StiffnessGoal &goal,
           std::vector<double> &work)
{
  const Topology topology(mesh.cells, mesh.dim);
  const Partition &partition = *run.partition;
  std::vector<int> clusters(mesh.cells.size(), -1);
  if (goal.n_layers > 0 && partition.is_adjustable() && partition.count() != 1)
    clusters = stiff_clusters(mesh, topology, limits, goal);
  const int n_clusters =
      1 + static_cast<int>(
              parallel::max(clusters.empty() ? -1 : *std::max_element(clusters.begin(), clusters.end())));

  // Clusters come on top of an automatic count. Of a count that the case fixes they take up to half.
  int n_parts = partition.count().value_or(automatic_count(mesh.dim, static_cast<double>(mesh.n_global),
                                                           parallel::size(), goal.n_layers, n_clusters > 0));
  const int n_own = partition.count() ? std::min(n_clusters, n_parts / 2) : n_clusters;
  if (partition.count())
    n_parts -= n_own;
  if (n_parts > mesh.n_global && partition.is_adjustable())
    n_parts = static_cast<int>(mesh.n_global);

  std::vector<double> ordinary_work = work;
  for (std::size_t cell = 0; cell < work.size(); ++cell)
    if (clusters[cell] >= 0)
    {
      ordinary_work[cell] = 0;
      work[cell] = shielded_work;
    }
  const std::vector<int> parts = partition.divide({mesh, topology, ordinary_work, n_parts});
  for (std::size_t cell = 0; cell < work.size(); ++cell)
    mesh.cells[cell].subdomain = clusters[cell] < 0 ? parts.at(cell) : n_parts + clusters[cell] % n_own;
  return n_own;
}
} // namespace

Layout lay_out(const Case &run, Mesh &mesh, bool keeps_subdomains, double stored_step)
{
  auto *const local_stepping = dynamic_cast<LocalStepping *>(run.integrator.get());
  if (local_stepping != nullptr)
    local::Placement::share_out(mesh);
  std::vector<double> limits(mesh.cells.size());
  std::transform(mesh.cells.begin(), mesh.cells.end(), limits.begin(),
                 [&](const Cell &cell) { return run.scheme.step_limit(cell, mesh.dim); });
  const auto [ordinary_limit, ordinary_place] = ordinary_cell(mesh, limits);
  Layout layout{{}, 0, ordinary_multiple * ordinary_limit, ordinary_place};

  // The case's own step plays no part, so that runs with different steps have the same subdomains.
  const int overlap = run.integrator->overlap();
  std::vector<double> work = work_of_cells(run, mesh, limits, layout.ordinary_step);
  local::Placement *placement = nullptr;
  if (local_stepping != nullptr)
  {
    placement = &local_stepping->place(mesh, run.scheme, run.physics, local_goal(run, layout, stored_step));
    placement->add_work(explicit_work, work);
  }
  if (!keeps_subdomains)
    layout.n_stiff_subdomains =
        divide(run, mesh, limits,
               {overlap, ordinary_limit, layout.ordinary_step / run.integrator->safe_multiple()}, work);
  if (placement != nullptr)
    placement->keep_clusters_whole(mesh);

  std::vector<double> subdomain_work(close_gaps(mesh));
  for (std::size_t cell = 0; cell < work.size(); ++cell)
    subdomain_work[mesh.cells[cell].subdomain] += work[cell];
  parallel::sum_each(subdomain_work);
  std::vector<bool> is_loose(subdomain_work.size());
  std::fill(is_loose.end() - layout.n_stiff_subdomains, is_loose.end(), true);
  layout.rank_of_subdomain = assign_ranks(subdomain_work, is_loose, parallel::size());
  if (std::ssize(subdomain_work) < parallel::size())
    log::warning("There are ", subdomain_work.size(), " subdomains for ", parallel::size(),
                 " ranks, so some ranks are idle.");

  if (placement != nullptr)
    placement->send_ahead(mesh, layout.rank_of_subdomain);
  migrate(mesh, layout.rank_of_subdomain);
  add_halo(mesh, halo_layers(run));
  if (placement != nullptr)
  {
    layout.kinds = placement->kinds(mesh);
    layout.treats_cells = placement->limit().has_value();
    layout.treated = placement->describe();
  }
  return layout;
}

double estimate_memory(const Case &run, double n_cells, double n_overlap_cells, double n_subdomains)
{
  constexpr double program = 150e6, per_cell = 3 * sizeof(Cell), n_fields = 7;
  const double n = kernels::n_polynomials(run.dim, run.scheme.degree), row_entries = n * n * (run.dim + 2);
  double bytes = program + n_cells * (per_cell + n_fields * n * sizeof(double));
  if (run.physics.samples_exactly()) // As if the speed varied in every cell.
    bytes += n_cells * n * (n + 1) * sizeof(double);
  if (run.physics.layer->is_present()) // As if it took up a third of the mesh.
    bytes += n_cells / 3 * sizeof(double) *
             (12 * n + run.dim * (run.dim + 1) * std::pow(run.scheme.degree + 1.3, run.dim));
  bytes += n_cells * n * sizeof(double) * 2 * static_cast<double>(run.physics.losses->n_memories());
  if (run.integrator->is_implicit() && n_subdomains > 0)
  {
    // One subdomain at a time has its blocks in double precision, and its Triangulation.
    const double largest = n_overlap_cells / n_subdomains;
    bytes += n_overlap_cells * row_entries * run.solver->bytes_per_entry(run.dim, largest) +
             largest * (row_entries * sizeof(double) + 500);
  }
  return bytes;
}

double forecast_memory(const Case &run, double n_cells, int n_ranks)
{
  const int dim = run.dim, overlap = run.integrator->overlap();
  const double side = std::pow(n_cells / (dim == 2 ? 2 : 6), 1.0 / dim);
  const auto growth = [&](double n_pieces, int layers)
  { return std::min(n_pieces, std::pow(1 + 2 * layers * (std::pow(n_pieces, 1.0 / dim) - 1) / side, dim)); };

  const double n_parts =
      run.partition->count().value_or(automatic_count(dim, n_cells, n_ranks, overlap, false));
  const double own_parts = std::ceil(n_parts / n_ranks), owned = n_cells * own_parts / n_parts;
  return estimate_memory(run, owned * growth(n_cells / owned, halo_layers(run)),
                         owned * growth(n_parts, overlap), overlap > 0 ? own_parts : 1);
}
} // namespace splitwave
