#include <splitwave/discretization/integrals.h>

#include <splitwave/base/parallel.h>

#include <map>

namespace splitwave
{
CellIntegrals::CellIntegrals(const Space &space)
    : space(space), rule(simplex_rule(space.dim, 2 * space.scheme.degree + 2)),
      table(space.basis.tabulate(rule.points))
{
}

void CellIntegrals::test(int cell, const Function &f, double *result) const
{
  const Cell &here = space.mesh.cells[cell];
  const double factor = 1 / (here.mass * space.scale(cell)); // |K| times the scale
  std::fill_n(result, space.n, 0.0);
  for (int q = 0; q < rule.size(); ++q)
    if (const double weighted = factor * rule.weights[q] * f(point_at(here, rule.points[q])); weighted != 0)
      for (int i = 0; i < space.n; ++i)
        result[i] += weighted * table[q * space.n + i];
}

Field CellIntegrals::project(const Function &f) const
{
  Field field(space.n_values());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
  {
    double *values = &field[space.offset(cell)];
    test(cell, f, values);
    for (int i = 0; i < space.n; ++i)
      values[i] *= space.mesh.cells[cell].mass;
  }
  return field;
}

double CellIntegrals::distance(const Field &field, const Function &f) const
{
  double sum = 0;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const Cell &here = space.mesh.cells[cell];
    const double *values = &field[space.offset(cell)], measure = Geometry(here, space.dim).measure;
    for (int q = 0; q < rule.size(); ++q)
    {
      const double value =
          space.scale(cell) * std::inner_product(values, values + space.n, &table[q * space.n], 0.0);
      sum += measure * rule.weights[q] * std::pow(value - f(point_at(here, rule.points[q])), 2);
    }
  }
  return std::sqrt(parallel::sum(sum));
}

double l2_norm(const Space &space, const Field &field)
{
  double sum = 0;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const double *values = &field[space.offset(cell)];
    sum += std::inner_product(values, values + space.n, values, 0.0) / space.mesh.cells[cell].mass;
  }
  return std::sqrt(parallel::sum(sum));
}

std::vector<FacePoint> face_points(const Space &space, int cell, int face)
{
  static std::map<std::pair<int, int>, Rule> rules;
  Rule &face_rule = rules[{space.dim, space.scheme.degree}];
  if (face_rule.size() == 0)
    face_rule = simplex_rule(space.dim - 1, 2 * space.scheme.degree + 4);
  const Rule rule = on_face(face_rule, face);

  const Geometry geometry(space.mesh.cells[cell], space.dim);
  const Position normal = -1 / norm(geometry.gradients[face]) * geometry.gradients[face];
  std::vector<FacePoint> points;
  for (int q = 0; q < rule.size(); ++q)
  {
    FacePoint &point = points.emplace_back(FacePoint{
        point_at(space.mesh.cells[cell], rule.points[q]), rule.weights[q] * geometry.face_measure(face),
        space.values(cell, rule.points[q]), std::vector<double>(space.n)});
    for (int axis = 0; axis < space.dim; ++axis)
    {
      const std::vector<double> derivatives = space.basis.derivatives(rule.points[q], axis);
      for (int i = 0; i < space.n; ++i)
        point.normal_derivatives[i] +=
            space.scale(cell) * dot(geometry.gradients[axis + 1], normal) * derivatives[i];
    }
  }
  return points;
}
} // namespace splitwave
