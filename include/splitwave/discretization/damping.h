#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/block_matrix.h>
#include <splitwave/physics/physics.h>

namespace splitwave
{
/// B, which has a diagonal block for each cell on an absorbing boundary. A lossy cell adds a multiple of M.
class Damping
{
public:
  Damping(const Space &space, const Physics &physics);

  bool acts_on(int cell) const;

  /// y -= B v for the cells from `first` to before `last`. Both `v` and `y` start at `first`.
  void subtract_from(int first, int last, const double *v, double *y) const;

  /// block += factor times the cell's block.
  void add_block(int cell, double factor, double *block) const;

  /// The matrix C for which y - C y solves (1 + factor B) x = y, where M is the identity.
  Damping resolvent(double factor) const;

  /// `rate` times T^T T, for the matrix T of the traces on a face.
  struct OnFace
  {
    int face;
    double rate;
  };

  /// These add the constants of the filters, which depend on the step. The face must be a reacting wall.
  void add_uniform(int cell, double rate);
  void add_on_face(int cell, OnFace part, std::span<const double> traces);

  /// The cell's multiple of M.
  double uniform(int cell) const { return rates.empty() ? 0 : rates[cell]; }

  /// Whether it has more than that, and what, if it is one face's alone.
  bool has_wall(int cell) const;
  std::optional<OnFace> sole_face(int cell) const;

private:
  std::size_t first_from(int cell) const;

  const Space *space;
  int n;
  std::vector<int> cells;
  BlockMatrix blocks;                            ///< A row for each of `cells`, all in column 0.
  std::vector<std::optional<OnFace>> sole_faces; ///< Likewise.
  std::vector<double> rates;                     ///< For each cell of the rank, or empty.
};
} // namespace splitwave
