#pragma once

#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/relaxation.h>

/// Block SOR in single precision, on a symmetric matrix that is scaled so as to stay symmetric.
namespace splitwave::kernels
{
/// Floats from one cell's values to the next cell's. The padding stays zero.
constexpr int cell_stride(int n)
{
  return round_up(n, 4);
}

/// Sweeps on large blocks are bound by the bytes that they read, so one block serves both cells of a face. On
/// small ones the product with the transpose costs more than that saves.
constexpr bool shares_blocks(int n)
{
  return n > 6;
}

enum class Shape
{
  full,
  lower ///< Triangular, and stored in steps of four.
};

constexpr int first_row(Shape shape, int column)
{
  return shape == Shape::lower ? column / 4 * 4 : 0;
}

/// Blocks keep two columns interleaved, so that one broadcast of a pair of values serves 2n lanes.
constexpr int entry_index(Shape shape, int n, int row, int column)
{
  const int pair = column / 2, rows_left_out = shape == Shape::lower ? (pair + 1) / 2 * (pair / 2) * 4 : 0;
  return 2 * (pair * n + row - rows_left_out) + column % 2;
}

constexpr int n_entries(Shape shape, int n)
{
  return entry_index(shape, n, n, round_up(n, 2) - 2);
}

/// With L L^T the diagonal blocks, the system for z = L^T x is z = L^-1 b + (C + C^T) z. Its cells are sorted
/// into levels that touch only the next and the last. A sweep takes the even levels, and then the odd ones.
/// A shared block belongs to the cell that it takes later. Other blocks are stored for both cells.
struct SweptSystem
{
  int n = 0;
  std::vector<int> level_starts;  ///< One more than there are levels.
  std::vector<int> source;        ///< Where each cell lies in b and x.
  std::vector<int> face_starts;   ///< One more than there are cells.
  std::vector<int> neighbours;    ///< For each face, its other cell.
  std::vector<float> weights;     ///< For each cell, the mean of x^2 / z^2 over all directions.
  AlignedVector<float> factors;   ///< L^-1 for each cell.
  AlignedVector<float> couplings; ///< For each face.
  AlignedVector<float> z;
};

struct Sweeps
{
  int count;
  float omega;
  float
      *known; ///< Room like z's, for L^-1 b and, with shared blocks, C^T z. It must last as long as b serves.
  const double *b = nullptr; ///< If null, they go on with the last one.
  double scale = 1;          ///< Of b.
  bool keeps_guess = false;  ///< Whether a new b starts from the last solution, and not from zero.
  double *x = nullptr;       ///< Is set to the solution, unless it is null.
  double factor = 1;         ///< Of x.
};

/// All sweeps move through the levels together, each just behind the one before. That gives the result of
/// whole sweeps, but reads the matrix from memory only once. The change's norm is estimated by the weights.
SweepNorms sweep(SweptSystem &system, const Sweeps &sweeps);
} // namespace splitwave::kernels
