#include <splitwave/discretization/space.h>

namespace splitwave
{
double Scheme::penalty_factor(const Cell &cell, const Geometry &geometry, int face) const
{
  const int d = geometry.dim, p = degree;
  if (eta)
    return *eta / diameter(cell, d, face);
  return (d + 1.0) * p * (p + d - 1) / d * geometry.face_measure(face) / geometry.measure;
}

double Scheme::step_limit(const Cell &cell, int dim) const
{
  // The penalty terms set the largest eigenvalue. The trace inequality bounds each face's, and `attained` is
  // the share of their sum that a mesh of regular cells reaches.
  const double trace_constant = (degree + 1.0) * (degree + dim) / dim, attained = dim == 2 ? 0.7 : 0.55;
  const Geometry geometry(cell, dim);
  double sum = 0;
  for (int face = 0; face <= dim; ++face)
    sum += penalty_factor(cell, geometry, face) * geometry.face_measure(face) / geometry.measure;
  return 2 / std::sqrt(attained * trace_constant * sum * cell.kappa / cell.mass);
}

Space::Space(const Mesh &mesh, const Scheme &scheme, Mass mass)
    : mesh(mesh), dim(mesh.dim), scheme(scheme), topology(mesh.cells, mesh.dim), basis(dim, scheme.degree),
      n(basis.size()), mass(std::move(mass))
{
  for (const Cell &cell : mesh.cells)
  {
    const Geometry geometry(cell, dim);
    scales.push_back(1 / std::sqrt(cell.mass * geometry.measure));
    for (int face = 0; face <= dim; ++face)
      penalty_factors.push_back(scheme.penalty_factor(cell, geometry, face));
  }
}

double Space::weight(int cell, int face) const
{
  const int other = topology.across(cell, face).cell;
  if (other < 0)
    return mesh.cells[cell].is_dirichlet[face] ? 1 : 0;
  return mesh.cells[other].kappa / (mesh.cells[cell].kappa + mesh.cells[other].kappa);
}

double Space::dirichlet_penalty(int cell, int face) const
{
  return mesh.cells[cell].kappa * penalty_factors[static_cast<std::size_t>(cell) * (dim + 1) + face];
}

double Space::penalty(int cell, int face) const
{
  const auto [other, other_face] = topology.across(cell, face);
  const double own_weight = weight(cell, face), own = dirichlet_penalty(cell, face);
  if (other < 0)
    return own_weight * own;

  // gamma is twice either cell's weight times its kappa, which brings both formulas to these forms.
  const double other_weight = weight(other, other_face), others = dirichlet_penalty(other, other_face);
  if (scheme.eta)
    return own_weight * own + other_weight * others;
  return own_weight * own_weight * own + other_weight * other_weight * others;
}

std::vector<double> Space::values(int cell, const Barycentric &lambda, double factor) const
{
  std::vector<double> result = basis.values(lambda);
  for (double &value : result)
    value *= factor * scale(cell);
  return result;
}
} // namespace splitwave
