#pragma once

#include <splitwave/discretization/quadrature.h>

namespace splitwave
{
/// The polynomials on the reference simplex, sorted by degree and orthonormal in the mean over it.
/// They are Gram-Schmidt's from the monomials in lambda_1 ... lambda_dim. State files depend on that.
class Basis
{
public:
  Basis(int dim, int degree);

  int size() const { return static_cast<int>(exponents.size()); }

  std::vector<double> values(const Barycentric &lambda) const { return evaluate(lambda, -1); }

  /// Along lambda_(axis + 1), at the expense of lambda_0.
  std::vector<double> derivatives(const Barycentric &lambda, int axis) const
  {
    return evaluate(lambda, axis);
  }

  /// The values at each point in turn.
  std::vector<double> tabulate(const std::vector<Barycentric> &points) const;

private:
  std::vector<long double> monomials(const Barycentric &lambda, int derivative_axis) const;
  std::vector<double> evaluate(const Barycentric &lambda, int derivative_axis) const;

  int dim;
  std::vector<std::array<int, 3>> exponents;
  std::vector<std::vector<long double>> coefficients;
};

/// The basis's derivatives and traces, expanded in the orthonormal bases of the cell and of its faces.
struct BasisMatrices
{
  BasisMatrices(int dim, int degree);

  std::vector<double> derivatives; ///< Axis, polynomial of one degree less, polynomial.
  std::vector<double> traces;      ///< Face, polynomial on the face, polynomial.
};
} // namespace splitwave
