#pragma once

#include <splitwave/mesh/geometry.h>

#include <vector>

namespace splitwave
{
class AnyMaterial;
class Physics;

/// M. It is the identity but for the cells within which the speed varies. Such a cell holds its least m, so
/// that each estimate of a step stays safe, and has a block L L^T with no eigenvalue below 1.
class Mass
{
public:
  /// The identity.
  Mass() = default;

  /// Collective. For all of the rank's cells.
  Mass(const Mesh &mesh, int degree, const Physics &physics);

  /// On all ranks.
  bool is_identity() const { return !varies_anywhere; }

  bool varies_in(int cell) const { return varies_anywhere && places[cell] >= 0; }

  /// m at a point of the cell, and its mean, over the m that the cell holds.
  double ratio_at(int cell, const Position &x) const;
  double mean_ratio(int cell) const;

  /// block += the cell's block of M - 1.
  void add_excess(int cell, double *block) const;

  /// These replace y by M^-1 y, L^-1 y and L^-T y, on the cells from `first` to before `last`. `y` starts at
  /// `first`.
  void solve(int first, int last, double *y) const;
  void solve_lower(int first, int last, double *y) const;
  void solve_upper(int first, int last, double *y) const;

  /// Likewise by L y and L^T y.
  void multiply_lower(int first, int last, double *y) const;
  void multiply_upper(int first, int last, double *y) const;

  /// x^T (M - 1) x on the first `n_cells`.
  double excess_square(int n_cells, const double *x) const;

private:
  struct Block
  {
    const AnyMaterial *material;
    Position centre;
    double highest_speed;
    std::vector<double> factor; ///< L, row by row up to the diagonal.
  };

  template <class Use>
  void for_each_factor(int first, int last, const Use &use) const;

  int n = 0;
  bool varies_anywhere = false;
  std::vector<int> places; ///< For each cell, in `blocks`. Negative if it has none.
  std::vector<Block> blocks;
};
} // namespace splitwave
