#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
/// Some values for each cell of a list, laid out for `kernels::multiply_rows`: a row holds one of them for a
/// group of cells.
class Rows
{
public:
  static constexpr int width = kernels::cells_per_row;

  Rows() = default;
  Rows(std::size_t n_cells, int n_rows) : n_rows(n_rows), values((n_cells / width + 1) * n_rows * width) {}

  std::size_t index(std::size_t cell, int row) const
  {
    return (cell / width * n_rows + row) * width + cell % width;
  }
  double &operator()(std::size_t cell, int row) { return values[index(cell, row)]; }
  double operator()(std::size_t cell, int row) const { return values[index(cell, row)]; }

  double *row(std::size_t group, int row = 0) { return &values[index(group * width, row)]; }
  const double *row(std::size_t group, int row = 0) const { return &values[index(group * width, row)]; }

private:
  int n_rows = 0;
  AlignedVector<double> values;
};

/// The transpose of a row-major matrix.
std::vector<double> transposed(const std::vector<double> &matrix, int n_rows, int n_columns);

/// G u: the gradient in each cell, less the lifted jumps on its faces. The SWIP form is kappa G u . G psi
/// plus a remainder that is not negative. Values are coefficients in the reference basis, without the cell's
/// scale.
class LiftedGradient
{
public:
  /// Faces towards cells that are not in the sorted list count as having no jump.
  LiftedGradient(const Space &space, const std::vector<int> &cells);

  int n_groups() const { return groups; }

  /// `gradients` has `n_gradient` rows for each axis.
  void apply(const Rows &values, Rows &gradients);

  /// The transpose of `apply`.
  void apply_transposed(const Rows &fluxes, Rows &values);

  const int n_gradient;

private:
  void add_matrices(const Space &space);

  int dim, n, n_traces, n_references, groups;
  std::vector<double> evaluation; ///< From values to their reference gradient and their traces.
  std::vector<double> lifting;    ///< From weighted jumps to a reference gradient.
  std::vector<double> evaluation_transposed, lifting_transposed;
  Rows inverse_jacobians;
  Rows weights;
  Rows evaluated;
  Rows weighted_jumps;
  std::vector<std::size_t> partners; ///< For each cell and face, where the neighbour's traces start.
  std::vector<double> scratch;
};
} // namespace splitwave
