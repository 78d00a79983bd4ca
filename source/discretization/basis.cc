#include <splitwave/discretization/basis.h>

#include <splitwave/kernels/sizes.h>

#include <numeric>

namespace splitwave
{
Basis::Basis(int dim, int degree) : dim(dim)
{
  for (int total = 0; total <= degree; ++total)
    for (int k = 0; k <= (dim > 2 ? total : 0); ++k)
      for (int j = 0; j <= (dim > 1 ? total - k : 0); ++j)
        exponents.push_back({total - j - k, j, k});

  const Rule rule = simplex_rule(dim, 2 * degree);
  std::vector<std::vector<long double>> at_points;
  at_points.reserve(rule.points.size());
  for (const Barycentric &point : rule.points)
    at_points.push_back(monomials(point, -1));
  const auto product = [&](const std::vector<long double> &a, const std::vector<long double> &b)
  {
    long double sum = 0;
    for (int q = 0; q < rule.size(); ++q)
      sum += rule.weights[q] * std::inner_product(a.begin(), a.end(), at_points[q].begin(), 0.0L) *
             std::inner_product(b.begin(), b.end(), at_points[q].begin(), 0.0L);
    return sum;
  };

  for (int i = 0; i < size(); ++i)
  {
    std::vector<long double> next(i + 1);
    next[i] = 1;
    for (const std::vector<long double> &earlier : coefficients)
    {
      const long double overlap = product(next, earlier);
      for (std::size_t k = 0; k < earlier.size(); ++k)
        next[k] -= overlap * earlier[k];
    }
    const long double length = std::sqrt(product(next, next));
    for (long double &coefficient : next)
      coefficient /= length;
    coefficients.push_back(next);
  }
}

/// They are centred, which gives the same basis with less cancellation.
std::vector<long double> Basis::monomials(const Barycentric &lambda, int derivative_axis) const
{
  std::vector<long double> result(size(), 1);
  for (int i = 0; i < size(); ++i)
    for (int axis = 0; axis < dim; ++axis)
    {
      int power = exponents[i][axis];
      if (axis == derivative_axis)
        result[i] *= power--;
      for (; power > 0; --power)
        result[i] *= lambda[axis + 1] - 1.0L / (dim + 1);
    }
  return result;
}

std::vector<double> Basis::evaluate(const Barycentric &lambda, int derivative_axis) const
{
  const std::vector<long double> terms = monomials(lambda, derivative_axis);
  std::vector<double> result(size());
  for (int i = 0; i < size(); ++i)
    result[i] = static_cast<double>(
        std::inner_product(coefficients[i].begin(), coefficients[i].end(), terms.begin(), 0.0L));
  return result;
}

std::vector<double> Basis::tabulate(const std::vector<Barycentric> &points) const
{
  std::vector<double> table;
  for (const Barycentric &point : points)
    for (const double value : values(point))
      table.push_back(value);
  return table;
}

BasisMatrices::BasisMatrices(int dim, int degree)
{
  const Basis basis(dim, degree), face_basis(dim - 1, degree);
  const int n = basis.size(), n_gradient = kernels::n_polynomials(dim, degree - 1),
            n_trace = face_basis.size();
  const auto add_outer_product =
      [n](double *matrix, int n_rows, double weight, const auto &rows, const auto &columns)
  {
    for (int row = 0; row < n_rows; ++row)
      for (int column = 0; column < n; ++column)
        matrix[row * n + column] += weight * rows[row] * columns[column];
  };

  const Rule rule = simplex_rule(dim, 2 * degree);
  derivatives.resize(dim * n_gradient * n);
  for (int axis = 0; axis < dim; ++axis)
    for (int q = 0; q < rule.size(); ++q)
      add_outer_product(&derivatives[axis * n_gradient * n], n_gradient, rule.weights[q],
                        basis.values(rule.points[q]), basis.derivatives(rule.points[q], axis));

  const Rule face_rule = simplex_rule(dim - 1, 2 * degree);
  traces.resize((dim + 1) * n_trace * n);
  for (int face = 0; face <= dim; ++face)
  {
    const Rule in_cell = on_face(face_rule, face);
    for (int q = 0; q < face_rule.size(); ++q)
      add_outer_product(&traces[face * n_trace * n], n_trace, face_rule.weights[q],
                        face_basis.values(face_rule.points[q]), basis.values(in_cell.points[q]));
  }
}
} // namespace splitwave
