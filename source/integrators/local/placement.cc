#include "integrators/local/placement.h"

#include "discretization/layer_design.h"

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/decomposition/distribution.h>

namespace splitwave::local
{
namespace
{
std::vector<int> one_subdomain_each()
{
  std::vector<int> ranks(parallel::size());
  std::iota(ranks.begin(), ranks.end(), 0);
  return ranks;
}

Plan make_plan(const Mesh &mesh, const Scheme &scheme, const Physics &physics, const Goal &goal)
{
  const Space space(mesh, scheme);
  Exchange exchange(mesh, one_subdomain_each());
  std::optional<LayerDesign> layer;
  if (physics.layer->is_present())
    layer.emplace(space, *physics.layer);
  return Planner(space, physics, exchange, goal)
      .plan([&](double step) { return layer ? 1 - layer->strongest_per_step(step) / 2 : 1; });
}

template <class Value>
struct Entry
{
  std::int64_t id;
  Value value;
};
} // namespace

void Placement::share_out(Mesh &mesh)
{
  for (Cell &cell : mesh.cells)
    cell.subdomain = static_cast<int>(cell.id * parallel::size() / mesh.n_global);
  if (parallel::size() > 1)
    migrate(mesh, one_subdomain_each());
}

Placement::Placement(Mesh &mesh, const Scheme &scheme, const Physics &physics, const Goal &goal)
{
  add_halo(mesh, 1);
  plan = make_plan(mesh, scheme, physics, goal);
  mesh.cells.resize(mesh.n_owned);
}

void Placement::add_work(double unit, std::vector<double> &work) const
{
  for (std::size_t cell = 0; cell < plan.work.size(); ++cell)
    work[cell] += unit * plan.work[cell];
}

void Placement::keep_clusters_whole(Mesh &mesh) const
{
  std::vector<Entry<int>> leaders;
  for (std::size_t cell = 0; cell < plan.leaders.size(); ++cell)
    if (plan.leaders[cell] == mesh.cells[cell].id)
      leaders.push_back({mesh.cells[cell].id, mesh.cells[cell].subdomain});
  leaders = parallel::all_gather(leaders);
  for (std::size_t cell = 0; cell < plan.leaders.size(); ++cell)
    if (plan.leaders[cell] >= 0)
      mesh.cells[cell].subdomain =
          std::ranges::lower_bound(leaders, plan.leaders[cell], {}, &Entry<int>::id)->value;
}

void Placement::send_ahead(const Mesh &mesh, const std::vector<int> &rank_of_subdomain)
{
  parallel::Mail<Entry<Treatment>> mail;
  for (std::size_t cell = 0; cell < plan.cells.size(); ++cell)
    if (plan.cells[cell].kind != Treatment::none)
      mail.post(rank_of_subdomain[mesh.cells[cell].subdomain], {mesh.cells[cell].id, plan.cells[cell]});
  for (const auto &[id, treatment] : mail.deliver().items)
    arrived.emplace(id, treatment);
  plan = {{}, {}, {}, plan.limit};
}

Treatment Placement::treatment_of(const Cell &cell) const
{
  const auto found = arrived.find(cell.id);
  return found == arrived.end() ? Treatment{} : found->second;
}

std::vector<int> Placement::kinds(const Mesh &mesh) const
{
  std::vector<int> kinds(mesh.cells.size());
  std::ranges::transform(mesh.cells, kinds.begin(),
                         [&](const Cell &cell) { return treatment_of(cell).kind; });
  return kinds;
}

std::vector<Treatment> Placement::treatments(const Mesh &mesh, Exchange &exchange) const
{
  std::vector<Treatment> all(mesh.cells.size());
  std::ranges::transform(mesh.cells, all.begin(), [&](const Cell &cell) { return treatment_of(cell); });
  exchange.update(
      2,
      [&](int cell, double *values)
      {
        values[0] = all[cell].kind;
        values[1] = all[cell].degree;
      },
      [&](int cell, const double *values)
      { all[cell] = {static_cast<Treatment::Kind>(std::lround(values[0])), static_cast<int>(values[1])}; });
  return all;
}

std::string Placement::describe() const
{
  std::size_t n_polynomial = 0, n_implicit = 0;
  int lowest = INT32_MAX, highest = 0;
  for (const auto &[id, treatment] : arrived)
    if (treatment.kind == Treatment::chebyshev)
    {
      ++n_polynomial;
      lowest = std::min(lowest, treatment.degree);
      highest = std::max(highest, treatment.degree);
    }
    else if (treatment.kind == Treatment::implicit)
      ++n_implicit;
  lowest = static_cast<int>(parallel::min(lowest));
  highest = static_cast<int>(parallel::max(highest));

  const auto cells = [](std::int64_t count) { return text(count, count == 1 ? " cell" : " cells"); };
  std::vector<std::string> parts;
  if (const std::int64_t count = parallel::count(n_polynomial); count > 0)
    parts.push_back(text(cells(count), " by Chebyshev, of degree ", lowest,
                         highest > lowest ? text(" to ", highest) : ""));
  if (const std::int64_t count = parallel::count(n_implicit); count > 0)
    parts.push_back(cells(count) + " implicitly");
  return parts.empty() ? "no cells, so this is leapfrog" : join(parts, ", and ");
}
} // namespace splitwave::local
