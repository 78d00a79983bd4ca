#include <splitwave/output/compare.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/discretization/stiffness.h>
#include <splitwave/kernels/vectors.h>
#include <splitwave/mesh/locator.h>
#include <splitwave/output/directory.h>
#include <splitwave/output/state_file.h>

#include <nlohmann/json.hpp>

namespace splitwave
{
namespace
{
std::filesystem::path final_state_in(const std::filesystem::path &directory)
{
  if (!std::filesystem::exists(directory / files::final_state))
    throw InputError(directory.string(), " holds no ", files::final_state,
                     ". Give the output directory of a finished run.");
  return directory / files::final_state;
}

struct Result
{
  explicit Result(const std::filesystem::path &directory)
      : file(final_state_in(directory)), mesh(file.read_mesh()), space(mesh, file.scheme),
        state(file.read_state(space, nullptr))
  {
  }

  double time() const { return nlohmann::json::parse(file.progress).at("time"); }

  double u(int cell, const double *basis) const
  {
    return space.scale(cell) * std::inner_product(basis, basis + space.n, &state.u[space.offset(cell)], 0.0);
  }

  StateFile file;
  Mesh mesh;
  Space space;
  State state;
};

void check_same_domain(const Mesh &a, const Mesh &b)
{
  const double slack = 0.02 * norm(b.bounds.extent());
  if (a.dim != b.dim || norm(a.bounds.lower - b.bounds.lower) > slack ||
      norm(a.bounds.upper - b.bounds.upper) > slack)
    throw InputError("The runs are on different domains: one from ", describe(a.bounds.lower, a.dim), " to ",
                     describe(a.bounds.upper, a.dim), ", the other from ", describe(b.bounds.lower, b.dim),
                     " to ", describe(b.bounds.upper, b.dim), '.');
}

bool have_same_cells(const Mesh &a, const Mesh &b)
{
  const double slack = 1e-13 * norm(b.bounds.extent()) + 1e-15 * norm(b.bounds.upper);
  const auto is_same_point = [&](const Position &x, const Position &y) { return norm(x - y) <= slack; };
  return std::equal(
      a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(), [&](const Cell &x, const Cell &y)
      { return std::equal(x.corners.begin(), x.corners.end(), y.corners.begin(), is_same_point); });
}

/// The L2 norm of the difference in u, integrated on the cells of `fine`.
double distance_between(const Result &fine, const Result &coarse)
{
  const Rule rule =
      simplex_rule(fine.mesh.dim, 2 * std::max(fine.file.scheme.degree, coarse.file.scheme.degree) + 2);
  const std::vector<double> table = fine.space.basis.tabulate(rule.points);
  const Locator locator(coarse.mesh);
  Hit hit{0, {}};
  double sum = 0;
  for (int cell = 0; cell < fine.mesh.n_cells(); ++cell)
  {
    const double measure = Geometry(fine.mesh.cells[cell], fine.mesh.dim).measure;
    for (int q = 0; q < rule.size(); ++q)
    {
      hit = locator.find_nearest(point_at(fine.mesh.cells[cell], rule.points[q]), hit.cell);
      const double difference = fine.u(cell, &table[q * fine.space.n]) -
                                coarse.u(hit.cell, coarse.space.basis.values(hit.lambda).data());
      sum += measure * rule.weights[q] * difference * difference;
    }
  }
  return std::sqrt(parallel::sum(sum));
}

/// The root of sum kappa |grad u|^2 + sum gamma / diam F [u]^2 + v^2.
double swip_norm(const Space &space, const State &state)
{
  const BasisMatrices matrices(space.dim, space.scheme.degree);
  const int n = space.n, n_gradient = kernels::n_polynomials(space.dim, space.scheme.degree - 1);
  const int n_trace = kernels::n_polynomials(space.dim - 1, space.scheme.degree);
  const auto row_times_u = [&](const std::vector<double> &matrix, int row, int cell)
  {
    return cell < 0 ? 0
                    : space.scale(cell) * std::inner_product(&matrix[row * n], &matrix[row * n] + n,
                                                             &state.u[space.offset(cell)], 0.0);
  };

  double sum = 0;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
  {
    const Cell &here = space.mesh.cells[cell];
    const Geometry geometry(here, space.dim);
    for (int k = 0; k < n_gradient; ++k)
    {
      Position gradient{};
      for (int axis = 0; axis < space.dim; ++axis)
        gradient = gradient + row_times_u(matrices.derivatives, axis * n_gradient + k, cell) *
                                  geometry.gradients[axis + 1];
      sum += here.kappa * geometry.measure * dot(gradient, gradient);
    }
    // Each side adds its weight times its kappa, and together that is gamma.
    for (int face = 0; face <= space.dim; ++face)
    {
      const auto [other, other_face] = space.topology.across(cell, face);
      const double factor = space.weight(cell, face) * here.kappa * geometry.face_measure(face) /
                            diameter(here, space.dim, face);
      for (int m = 0; m < n_trace; ++m)
        sum += factor * std::pow(row_times_u(matrices.traces, face * n_trace + m, cell) -
                                     row_times_u(matrices.traces, other_face * n_trace + m, other),
                                 2);
    }
  }
  return std::hypot(std::sqrt(parallel::sum(sum)), l2_norm(space, state.v));
}

/// run - reference, in the reference's basis.
State difference_of(const Result &run, const Result &reference)
{
  State difference = run.state;
  for (std::size_t k = 0; k < difference.u.size(); ++k)
  {
    const int cell = static_cast<int>(k / run.space.n);
    const double rescale = run.space.scale(cell) / reference.space.scale(cell);
    difference.u[k] = rescale * difference.u[k] - reference.state.u[k];
    difference.v[k] = rescale * difference.v[k] - reference.state.v[k];
  }
  return difference;
}
} // namespace

std::string compare_runs(const std::filesystem::path &run_directory,
                         const std::filesystem::path &reference_directory)
{
  const Result run(run_directory), reference(reference_directory);
  check_same_domain(run.mesh, reference.mesh);
  if (std::abs(run.time() - reference.time()) > 1e-9 * reference.time())
    log::warning("The runs end at different times, ", run.time(), " and ", reference.time(), '.');
  const Space &space = reference.space;
  const double reference_norm = l2_norm(space, reference.state.u);
  if (reference_norm == 0)
    throw InputError(reference_directory.string(),
                     ": u is zero everywhere, so nothing can be relative to it.");

  nlohmann::ordered_json norms;
  if (run.file.scheme.degree == space.scheme.degree && have_same_cells(run.mesh, reference.mesh))
  {
    const Stiffness stiffness(space);
    const auto energy_norm = [&](const State &state)
    {
      return std::sqrt(parallel::sum(kernels::dot(state.v.size(), state.v.data(), state.v.data())) +
                       stiffness.energy_product(state.u));
    };
    const State difference = difference_of(run, reference);
    norms["relative_l2_u"] = l2_norm(space, difference.u) / reference_norm;
    norms["relative_energy"] = energy_norm(difference) / energy_norm(reference.state);
    norms["relative_swip"] = swip_norm(space, difference) / swip_norm(space, reference.state);
  }
  else
    norms["relative_l2_u"] =
        (run.mesh.n_global > reference.mesh.n_global ? distance_between(run, reference)
                                                     : distance_between(reference, run)) /
        reference_norm;
  return norms.dump(2);
}
} // namespace splitwave
