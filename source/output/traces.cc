#include <splitwave/output/traces.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>

#include <set>
#include <utility>

namespace splitwave
{
Traces::Traces(const Discretization &discretization, const std::vector<Instance<Receiver>> &receivers)
    : coefficients(discretization.space.n)
{
  std::set<std::string> taken{"t"};
  for (const Instance<Receiver> &receiver : receivers)
  {
    const std::vector<Position> points = receiver.model->points();
    if (names.size() + points.size() > limits::receivers)
      throw InputError(receiver.place, ": that makes more receivers than the limit of ", limits::receivers,
                       '.');
    const std::vector<std::vector<Hit>> hits = discretization.locator.share_out(points, receiver.place);
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      names.push_back(points.size() == 1 ? receiver.name : text(receiver.name, '_', k));
      positions.push_back(points[k]);
      if (!taken.insert(names.back()).second)
        throw InputError(receiver.place, ": receivers.csv already has a column ", quote(names.back()),
                         ". Choose another name.");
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
