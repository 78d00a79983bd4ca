#include <splitwave/discretization/matched_layer.h>

#include <splitwave/base/parallel.h>

#include <algorithm>

namespace splitwave
{
namespace
{
constexpr int width = Rows::width;

/// The damping is scaled down where it would pass this much in a step. The stretch turns negative at 2.
constexpr double most_damping_per_step = 0.5;

bool is_damped(const Cell &cell, int dim, const AbsorbingLayer &profile)
{
  return std::any_of(cell.corners.begin(), cell.corners.begin() + dim + 1,
                     [&](const Position &x) { return profile.damping(x) != Position{}; });
}

std::vector<int> cells_near_layer(const Space &space, const AbsorbingLayer &profile)
{
  std::vector<bool> is_near(space.mesh.cells.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (is_damped(space.mesh.cells[cell], space.dim, profile))
      for (int face = 0; face <= space.dim; ++face)
      {
        const int other = space.topology.across(cell, face).cell;
        is_near[cell] = is_near[other < 0 ? cell : other] = true;
      }
  std::vector<int> cells;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (is_near[cell])
      cells.push_back(cell);
  return cells;
}

/// Below the leak's frequency the layer is a closed room. Unless walls with u = 0 hold the mean, a pulse of
/// one sign then makes it rise for ever, so the leak must be too slow for any record to show it.
constexpr double slow_leak = 1e-3;

/// Collective. Whether a tenth of the boundary has u = 0.
bool walls_hold_the_mean(const Space &space)
{
  double held = 0, whole = 0;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int face = 0; face <= space.dim; ++face)
      if (const Cell &here = space.mesh.cells[cell]; space.topology.across(cell, face).cell < 0)
      {
        const double measure = Geometry(here, space.dim).face_measure(face);
        held += here.is_dirichlet[face] ? measure : 0;
        whole += measure;
      }
  return parallel::sum(held) > 0.099999 * parallel::sum(whole); // Rounding must not decide a tie.
}

/// Passes a signal through the factor s_up / s_down, with s = 1 + damping * (a leaky sum over past steps).
/// `memory` is the output less the input. Without `down` the factor is s_up alone.
template <bool divides>
void pass(std::size_t size, double step, double keep, const double *__restrict up,
          const double *__restrict down, double *__restrict memory, double *__restrict signal)
{
  for (std::size_t row = 0; row < size; row += width)
    for (std::size_t k = row; k < row + width; ++k)
    {
      const double output = signal[k] + memory[k];
      memory[k] = keep * memory[k] + step * (up[k] * signal[k] - (divides ? down[k] * output : 0));
      signal[k] = output;
    }
}
} // namespace

MatchedLayer::MatchedLayer(const Space &space, const AbsorbingLayer &profile)
    : space(space), dim(space.dim), rule(simplex_rule(dim, 2 * space.scheme.degree)),
      cells(cells_near_layer(space, profile)), gradient(space, cells),
      damping(cells.size(), dim * rule.size()), filters(cells.size(), n_filters() * rule.size()),
      conductances(cells.size(), 1), means(cells.size(), space.n), accelerations(means),
      previous_rates(means), gradients(cells.size(), dim * gradient.n_gradient),
      to_points(space.basis.tabulate(rule.points)),
      gradient_to_points(Basis(dim, space.scheme.degree - 1).tabulate(rule.points)),
      at_points(rule.size() * width), field(std::make_shared<SparseField>(space.n))
{
  const auto projection = [&](std::vector<double> table)
  {
    const int n_columns = static_cast<int>(table.size()) / rule.size();
    for (std::size_t k = 0; k < table.size(); ++k)
      table[k] *= rule.weights[k / n_columns];
    return transposed(table, rule.size(), n_columns);
  };
  from_points = projection(to_points);
  gradient_from_points = projection(gradient_to_points);

  // One speed serves the whole layer, since the damping along an axis must not vary across it.
  double speed = 0;
  for (const int cell : cells)
    if (const Cell &here = space.mesh.cells[cell]; is_damped(here, dim, profile))
      speed = std::max(speed, std::sqrt(here.kappa / here.mass));
  speed = parallel::max(speed);
  shift = 0.5 * speed / norm(space.mesh.bounds.extent());
  leaks_slowly = !walls_hold_the_mean(space);

  for (std::size_t k = 0; k < cells.size(); ++k)
    for (int q = 0; q < rule.size(); ++q)
    {
      const Position rates = speed * profile.damping(point_at(space.mesh.cells[cells[k]], rule.points[q]));
      for (int axis = 0; axis < dim; ++axis)
        strongest = std::max(strongest, damping(k, axis * rule.size() + q) = rates[axis]);
    }
  strongest = parallel::max(strongest);

  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const Cell &here = space.mesh.cells[cells[k]];
    conductances(k, 0) = here.kappa * Geometry(here, dim).measure;
    field->at(cells[k]);
  }
  current_force.add(1, field);
}

double MatchedLayer::compression(double trial_step) const
{
  return 1 - std::min(strongest * trial_step, most_damping_per_step) / 2;
}

void MatchedLayer::prepare(double new_step)
{
  step = new_step;
  for (int group = 0; group < gradient.n_groups(); ++group)
    respond(group);
  collect_force();
}

void MatchedLayer::start(const Field &rate)
{
  for (std::size_t k = 0; k < cells.size(); ++k)
    for (int i = 0; i < space.n; ++i)
      previous_rates(k, i) = rate[space.offset(cells[k]) + i];
}

void MatchedLayer::advance(const Field &position, const Field &rate, double implicit_weight)
{
  const double per_step = 1 / step;
  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const double *x = &position[space.offset(cells[k])], *v = &rate[space.offset(cells[k])];
    const double scale = space.scale(cells[k]);
    double *mean = &means(k, 0), *acceleration = &accelerations(k, 0), *previous = &previous_rates(k, 0);
    for (int i = 0; i < space.n; ++i)
    {
      const double a = (v[i] - previous[i * width]) * per_step;
      previous[i * width] = v[i];
      acceleration[i * width] = a;
      mean[i * width] = scale * (x[i] - step * v[i] + implicit_weight * a); // What A acted on in this step.
    }
  }
  gradient.apply(means, gradients);
  for (int group = 0; group < gradient.n_groups(); ++group)
  {
    filter(group);
    respond(group);
  }
  collect_force();
}

void MatchedLayer::filter(int group)
{
  const int n_points = rule.size(), n_gradient = gradient.n_gradient;
  const double damped_step = std::min(step, most_damping_per_step / strongest),
               keep = std::exp(-shift * (leaks_slowly ? slow_leak : 1) * step);
  const auto along = [&](int axis) { return damping.row(group, axis % dim * n_points); };
  int next = 0;
  const auto memory = [&] { return filters.row(group, next++ * n_points); };

  // The mass term takes s_x s_y s_z, and the flux along x takes s_y s_z / s_x.
  kernels::multiply_rows(n_points, space.n, to_points.data(), accelerations.row(group), at_points.data());
  for (int axis = 0; axis < dim; ++axis)
    pass<false>(at_points.size(), damped_step, keep, along(axis), nullptr, memory(), at_points.data());
  for (int axis = 0; axis < dim; ++axis)
  {
    kernels::multiply_rows(n_points, n_gradient, gradient_to_points.data(),
                           gradients.row(group, axis * n_gradient), at_points.data());
    pass<true>(at_points.size(), damped_step, keep, along(axis + 1), along(axis), memory(), at_points.data());
    if (dim == 3)
      pass<false>(at_points.size(), damped_step, keep, along(axis + 2), nullptr, memory(), at_points.data());
  }
}

void MatchedLayer::respond(int group)
{
  const int n_points = rule.size(), n_gradient = gradient.n_gradient;
  const auto sum_of = [&](int first, int count)
  {
    if (count == 1)
      return filters.row(group, first * n_points);
    std::copy_n(filters.row(group, first * n_points), at_points.size(), at_points.begin());
    for (int k = 1; k < count; ++k)
      kernels::add_scaled(at_points.size(), 1, filters.row(group, (first + k) * n_points), at_points.data());
    return at_points.data();
  };

  // The two inputs have served, so their rows take the extra inertia and the extra flux.
  kernels::multiply_rows(space.n, n_points, from_points.data(), sum_of(0, dim), accelerations.row(group));
  for (int axis = 0; axis < dim; ++axis)
    kernels::multiply_rows(n_gradient, n_points, gradient_from_points.data(),
                           sum_of(dim + axis * (dim - 1), dim - 1), gradients.row(group, axis * n_gradient));
  for (int row = 0; row < dim * n_gradient; ++row)
  {
    double *__restrict flux = gradients.row(group, row);
    const double *__restrict factor = conductances.row(group);
    for (int lane = 0; lane < width; ++lane)
      flux[lane] *= factor[lane];
  }
}

void MatchedLayer::collect_force()
{
  gradient.apply_transposed(gradients, means);
  double *force = field->data();
  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const double *inertia = &accelerations(k, 0), *divergence = &means(k, 0), scale = space.scale(cells[k]);
    for (int i = 0; i < space.n; ++i)
      *force++ = -inertia[i * width] - scale * divergence[i * width];
  }
}

std::vector<double> MatchedLayer::memory(int cell) const
{
  std::vector<double> remembered;
  const std::size_t k = std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
  for (int row = 0; k < cells.size() && cells[k] == cell && row < n_filters() * rule.size(); ++row)
    remembered.push_back(filters(k, row));
  if (leaks_slowly && !remembered.empty())
    remembered.push_back(slow_leak);
  return remembered;
}

void MatchedLayer::restore(int cell, std::span<const double> remembered)
{
  const std::size_t k = std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
  // A stored run goes on with the leak that it had.
  leaks_slowly = std::ssize(remembered) > n_filters() * rule.size();
  const int n_rows = std::min(static_cast<int>(remembered.size()), n_filters() * rule.size());
  for (int row = 0; k < cells.size() && cells[k] == cell && row < n_rows; ++row)
    filters(k, row) = remembered[row];
}
} // namespace splitwave
