#pragma once

#include <splitwave/kernels/sizes.h>

#include <span>

/// Block SOR in single precision, in plain loops and for any matrix. For a symmetric one `Sweeper` is faster.
namespace splitwave::kernels
{
/// Floats from one cell's values to the next cell's. The padding stays zero.
constexpr int padded_size(int n)
{
  return round_up(n, 8);
}

/// Blocks keep two columns interleaved, so that one broadcast of a pair of values serves 2n lanes.
constexpr int packed_block_size(int n)
{
  return n * round_up(n, 2);
}

constexpr int packed_index(int n, int row, int column)
{
  return column / 2 * 2 * n + 2 * row + column % 2;
}

/// The system x = D^-1 b + couplings x, with its cells sorted into levels that touch only the next and the
/// last.
struct RelaxationSystem
{
  int n;
  int n_faces;
  std::span<const int> level_starts; ///< One more than there are levels.
  const int *source;                 ///< Where each cell lies in b.
  const int *neighbours;             ///< `n_faces` for each cell.
  const float *inverse_diagonal;     ///< A packed block for each cell.
  const float *couplings;            ///< `n_faces` packed blocks for each cell: -D^-1 times the matrix's.
};

/// Squared norms after a sweep.
struct SweepNorms
{
  double change;
  double solution;
};

/// Takes red-black sweeps on x, where the colour is the parity of the level. With `b` given, it first sets
/// `scaled_b` to D^-1 (scale b) and x to zero.
SweepNorms relax(const RelaxationSystem &system, int n_sweeps, float omega, const double *b, double scale,
                 float *scaled_b, float *x);

/// Sets, or with `adds` raises, cell `order[k]` of y by `factor` times cell k of the padded x.
void widen(int n, std::span<const int> order, const float *x, double factor, bool adds, double *y);
} // namespace splitwave::kernels
