#include <splitwave/discretization/lifted_gradient.h>

#include <splitwave/kernels/sizes.h>

#include <algorithm>

namespace splitwave
{
namespace
{
constexpr int width = Rows::width;

/// out = sum over k of factors[k * factor_stride] times in[k], for blocks of `n_rows` rows.
void combine(int dim, int n_rows, const double *factors, int factor_stride, const double *in,
             double *__restrict out)
{
  std::fill_n(out, n_rows * width, 0.0);
  for (int k = 0; k < dim; ++k)
    for (int row = 0; row < n_rows; ++row)
      for (int lane = 0; lane < width; ++lane)
        out[row * width + lane] +=
            factors[k * factor_stride * width + lane] * in[(k * n_rows + row) * width + lane];
}
} // namespace

std::vector<double> transposed(const std::vector<double> &matrix, int n_rows, int n_columns)
{
  std::vector<double> result(matrix.size());
  for (int row = 0; row < n_rows; ++row)
    for (int column = 0; column < n_columns; ++column)
      result[column * n_rows + row] = matrix[row * n_columns + column];
  return result;
}

LiftedGradient::LiftedGradient(const Space &space, const std::vector<int> &cells)
    : n_gradient(kernels::n_polynomials(space.dim, space.scheme.degree - 1)), dim(space.dim), n(space.n),
      n_traces(kernels::n_polynomials(dim - 1, space.scheme.degree - 1)), n_references(dim * n_gradient),
      groups(kernels::round_up(static_cast<int>(cells.size()), width) / width),
      inverse_jacobians(cells.size(), dim * dim), weights(cells.size(), dim + 1),
      evaluated(cells.size(), n_references + (dim + 1) * n_traces),
      weighted_jumps(cells.size(), n_references + (dim + 1) * n_traces), scratch(n_references * width)
{
  add_matrices(space);

  // The slot after the last cell stays zero.
  partners.resize(static_cast<std::size_t>(groups) * width * (dim + 1),
                  evaluated.index(cells.size(), n_references));
  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const Geometry geometry(space.mesh.cells[cells[k]], dim);
    for (int a = 0; a < dim; ++a)
      for (int axis = 0; axis < dim; ++axis)
        inverse_jacobians(k, a * dim + axis) = geometry.gradients[a + 1][axis];
    for (int face = 0; face <= dim; ++face)
    {
      const auto [other, other_face] = space.topology.across(cells[k], face);
      const auto listed = std::lower_bound(cells.begin(), cells.end(), other);
      const bool is_listed = listed != cells.end() && *listed == other;
      weights(k, face) = is_listed || other < 0 ? dim * space.weight(cells[k], face) : 0;
      if (is_listed)
        partners[k * (dim + 1) + face] =
            evaluated.index(listed - cells.begin(), n_references + other_face * n_traces);
    }
  }
}

void LiftedGradient::add_matrices(const Space &space)
{
  const BasisMatrices matrices(dim, space.scheme.degree);
  const int n_jumps = (dim + 1) * n_traces, all_traces = kernels::n_polynomials(dim - 1, space.scheme.degree);
  evaluation = matrices.derivatives;
  lifting.resize(n_references * n_jumps);
  for (int face = 0; face <= dim; ++face)
    for (int m = 0; m < n_traces; ++m)
    {
      const double *trace = &matrices.traces[(face * all_traces + m) * n];
      evaluation.insert(evaluation.end(), trace, trace + n);
      // The outward normal is along -grad(lambda_face), and lambda_0 is 1 less the others.
      for (int a = 0; a < dim; ++a)
        for (int k = 0; k < n_gradient && (face == 0 || face == a + 1); ++k)
          lifting[(a * n_gradient + k) * n_jumps + face * n_traces + m] = face == 0 ? -trace[k] : trace[k];
    }
  evaluation_transposed = transposed(evaluation, n_references + n_jumps, n);
  lifting_transposed = transposed(lifting, n_references, n_jumps);
}

void LiftedGradient::apply(const Rows &values, Rows &gradients)
{
  const int n_jumps = (dim + 1) * n_traces;
  for (int group = 0; group < groups; ++group)
    kernels::multiply_rows(n_references + n_jumps, n, evaluation.data(), values.row(group),
                           evaluated.row(group));
  for (int group = 0; group < groups; ++group)
  {
    double *jumps = weighted_jumps.row(0);
    for (int lane = 0; lane < width; ++lane)
      for (int face = 0; face <= dim; ++face)
      {
        const double *ours = evaluated.row(group, n_references + face * n_traces) + lane;
        const double *theirs =
            evaluated.row(0) + partners[(std::size_t(group) * width + lane) * (dim + 1) + face];
        const double weight = weights.row(group, face)[lane];
        for (int m = 0; m < n_traces; ++m)
          jumps[(face * n_traces + m) * width + lane] = weight * (ours[m * width] - theirs[m * width]);
      }
    kernels::multiply_rows(n_references, n_jumps, lifting.data(), jumps, scratch.data());
    kernels::add_scaled(scratch.size(), 1, evaluated.row(group), scratch.data());
    for (int axis = 0; axis < dim; ++axis)
      combine(dim, n_gradient, inverse_jacobians.row(group, axis), dim, scratch.data(),
              gradients.row(group, axis * n_gradient));
  }
}

void LiftedGradient::apply_transposed(const Rows &fluxes, Rows &values)
{
  const int n_jumps = (dim + 1) * n_traces;
  for (int group = 0; group < groups; ++group)
  {
    for (int a = 0; a < dim; ++a)
      combine(dim, n_gradient, inverse_jacobians.row(group, a * dim), 1, fluxes.row(group),
              evaluated.row(group, a * n_gradient));
    double *jumps = weighted_jumps.row(group, n_references);
    kernels::multiply_rows(n_jumps, n_references, lifting_transposed.data(), evaluated.row(group), jumps);
    for (int row = 0; row < n_jumps; ++row)
    {
      const double *__restrict weight = weights.row(group, row / n_traces);
      for (int lane = 0; lane < width; ++lane)
        jumps[row * width + lane] *= weight[lane];
    }
  }
  for (int group = 0; group < groups; ++group)
  {
    for (int lane = 0; lane < width; ++lane)
      for (int face = 0; face <= dim; ++face)
      {
        const double *ours = weighted_jumps.row(group, n_references + face * n_traces) + lane;
        const double *theirs =
            weighted_jumps.row(0) + partners[(std::size_t(group) * width + lane) * (dim + 1) + face];
        double *traces = evaluated.row(group, n_references + face * n_traces) + lane;
        for (int m = 0; m < n_traces; ++m)
          traces[m * width] = ours[m * width] - theirs[m * width];
      }
    kernels::multiply_rows(n, n_references + n_jumps, evaluation_transposed.data(), evaluated.row(group),
                           values.row(group));
  }
}
} // namespace splitwave
