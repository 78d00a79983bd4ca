#pragma once

#include <splitwave/discretization/basis.h>
#include <splitwave/discretization/mass.h>
#include <splitwave/mesh/topology.h>

#include <optional>

namespace splitwave
{
/// The coefficients of a discrete function: those of each of the rank's cells in turn.
using Field = std::vector<double>;

/// u and its time derivative.
struct State
{
  Field u;
  Field v;
};

enum class Precision
{
  single,
  full
};

/// The choices that make the SWIP form.
struct Scheme
{
  int degree = 2;
  std::optional<double> eta; ///< The paper's penalty. Without it, the one that is coercive on every mesh.
  Precision precision = Precision::full; ///< Of the product with A, and of what is stepped with it.

  /// sigma / kappa on a Dirichlet face.
  double penalty_factor(const Cell &cell, const Geometry &geometry, int face) const;

  /// An estimate of the leapfrog limit on a mesh of cells like this one.
  double step_limit(const Cell &cell, int dim) const;
};

/// The discontinuous polynomials on a rank's cells. A cell's basis is the reference one times `scale`, which
/// makes it orthonormal with the weight m. So M is the identity, unless the speed varies within cells.
class Space
{
public:
  Space(const Mesh &mesh, const Scheme &scheme, Mass mass = {});

  std::size_t n_values() const { return mesh.cells.size() * n; }
  std::size_t n_owned_values() const { return offset(mesh.n_owned); }
  std::size_t offset(int cell) const { return static_cast<std::size_t>(cell) * n; }

  double scale(int cell) const { return scales[cell]; }

  /// The cell's weight in the mean {.} on a face: 1 on a Dirichlet face, and 0 on one without terms.
  double weight(int cell, int face) const;

  /// sigma on a face, and 0 on one without terms.
  double penalty(int cell, int face) const;

  /// sigma if the face is taken as a Dirichlet boundary.
  double dirichlet_penalty(int cell, int face) const;

  /// The cell's basis functions at a point, times `factor`.
  std::vector<double> values(int cell, const Barycentric &lambda, double factor = 1) const;

  const Mesh &mesh;
  const int dim;
  const Scheme scheme;
  const Topology topology;
  const Basis basis;
  const int n; ///< Unknowns in a cell.
  const Mass mass;

private:
  std::vector<double> scales;
  std::vector<double> penalty_factors;
};
} // namespace splitwave
