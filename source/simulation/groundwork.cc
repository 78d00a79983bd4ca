#include "simulation/groundwork.h"

#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/simulation/step_choice.h>

#include "base/counts.h"
#include "discretization/speed_sampler.h"
#include "physics/losses/loss_model.h"
#include "simulation/dispersion/removal.h"

namespace splitwave
{
namespace
{
/// Only domain splitting's result depends on the subdomains.
bool keeps_subdomains(const Case &run, const std::optional<Resumption> &resumption)
{
  return resumption && run.integrator->overlap() > 0;
}

std::string memory_purpose(const Case &run, const Mesh &mesh)
{
  return text("A run of degree ", run.scheme.degree, " on ", mesh.n_global, " cells");
}
} // namespace

void Groundwork::make_mesh(Case &run, const std::optional<Resumption> &resumption)
{
  const Progress::Identity identity = run.identity();
  mesh = run.mesh_source->make([&](const Position &x) { return run.physics.box_speed(x); });
  complete(mesh);
  const double share = static_cast<double>(mesh.n_global) / parallel::size();
  require_memory(estimate_memory(run, share, share, share), memory_purpose(run, mesh));
  if (resumption)
    run.physics.losses->fits = resumption->file->fits;
  run.physics.apply_to(mesh);

  if (run.physics.samples_exactly())
    checksums["the speeds within cells"] =
        text("samples with checksum ", sample_within_cells(mesh, run.scheme.degree, run.physics));
  checksums["the mesh with its materials"] = mesh_checksum(mesh);
  checksums["what the boundary groups hold"] = boundary_checksum(mesh, run.physics);
  if (resumption)
  {
    resumption->check_same(with_checksums(identity));
    resumption->check_same_cells(mesh);
  }
  if (keeps_subdomains(run, resumption))
    resumption->file->read_subdomains(mesh);
}

void Groundwork::discretize(Case &run, const std::optional<Resumption> &resumption)
{
  layout =
      lay_out(run, mesh, keeps_subdomains(run, resumption), resumption ? resumption->progress.clock.tau : 0);
  discretization =
      std::make_unique<Discretization>(mesh, layout.rank_of_subdomain, run.scheme, run.physics, layout.kinds);
  limit = run.integrator->limit(*discretization);
  clock =
      choose_clock(run, layout, limit, run.removes_dispersion ? top_frequency(run, discretization->load) : 0);
}

double Groundwork::require_room(const Case &run) const
{
  const std::vector<int> &ranks = layout.rank_of_subdomain;
  const double n_systems = run.integrator->overlap() > 0
                               ? static_cast<double>(std::count(ranks.begin(), ranks.end(), parallel::rank()))
                               : 1;
  const double bytes = estimate_memory(run, mesh.n_cells(),
                                       static_cast<double>(run.integrator->n_solved_cells(mesh)), n_systems);
  require_memory(parallel::max(bytes), memory_purpose(run, mesh));
  if (run.n_snapshots > 0)
    counted_in(std::llround(parallel::max(mesh.n_owned)) * discretization->space.n, "points on one rank",
               "a snapshot", "Use more ranks, or set Output/Snapshots = 0.");
  return bytes;
}

Progress::Identity Groundwork::with_checksums(Progress::Identity identity) const
{
  identity.insert(checksums.begin(), checksums.end());
  return identity;
}
} // namespace splitwave
