#include <splitwave/output/traces.h>

#include "physics/placed.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include "mesh/listed_points.h"

#include <set>
#include <utility>

namespace splitwave
{
namespace
{
/// A table may repeat a name, and then the column's usual name is added to it.
std::vector<std::string> name_columns(const Instance<Receiver> &receiver, std::size_t n_points,
                                      std::set<std::string> &taken)
{
  std::vector<std::string> names = receiver.model->column_names(), origins = receiver.model->point_origins();
  names.resize(n_points);
  bool has_warned = false;
  for (std::size_t k = 0; k < n_points; ++k)
  {
    const std::string usual = n_points == 1 ? receiver.name : text(receiver.name, '_', k), own = names[k];
    const std::string place = k < origins.size() ? receiver.place + ": " + origins[k] : receiver.place;
    const bool is_repeated = !own.empty() && taken.contains(own);
    names[k] = own.empty() ? usual : is_repeated ? text(own, " (", usual, ')') : own;
    if (is_repeated && !std::exchange(has_warned, true))
      log::warning(place, ": the name ", quote(own), " is taken, so this column is ", quote(names[k]),
                   ", and likewise for any other repeated name.");
    if (!taken.insert(names[k]).second)
      throw InputError(place, ": receivers.csv already has a column ", quote(names[k]),
                       ". Choose another name.");
  }
  return names;
}
} // namespace

Traces::Traces(const Discretization &discretization, const std::vector<Instance<Receiver>> &receivers)
    : coefficients(discretization.space.n)
{
  std::set<std::string> taken{"t"};
  for (const Instance<Receiver> &receiver : receivers)
  {
    const std::vector<Position> points = placed_points(receiver, discretization.space.mesh);
    if (names.size() + points.size() > limits::receivers)
      throw InputError(receiver.place, ": that makes more receivers than the limit of ", limits::receivers,
                       '.');
    const std::vector<std::vector<Hit>> hits =
        share_out(discretization.locator, points, receiver.place, receiver.model->point_origins());
    const std::vector<std::string> columns = name_columns(receiver, points.size(), taken);
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      names.push_back(columns[k]);
      positions.push_back(points[k]);
      for (const Hit &hit : hits[k])
        if (hit.cell < discretization.space.mesh.n_owned)
          probes.push_back(
              {names.size(), hit.cell, discretization.space.values(hit.cell, hit.lambda, hit.weight)});
    }
  }
}

void Traces::record(double t, const Integrator &integrator)
{
  const std::size_t row = rows.size();
  rows.resize(row + 1 + names.size());
  rows[row] = parallel::is_root() ? t : 0;
  for (const Probe &probe : probes)
  {
    integrator.read_u(probe.cell, coefficients.data());
    rows[row + probe.column] +=
        std::inner_product(coefficients.begin(), coefficients.end(), probe.weights.begin(), 0.0);
  }
}

std::vector<double> Traces::collect()
{
  parallel::sum_each(rows);
  return std::exchange(rows, {});
}
} // namespace splitwave
