#pragma once

#include <array>
#include <map>
#include <vector>

namespace splitwave::kernels
{
/// A small matrix that is put together from dense blocks.
class MatrixEntries
{
public:
  /// Row-major values, with `stride` from one row to the next.
  struct Block
  {
    const double *values;
    int n_rows;
    int n_columns;
    int stride = n_columns;
  };

  MatrixEntries &add(int first_row, int first_column, const Block &block);
  MatrixEntries &add_transposed(int first_row, int first_column, const Block &block);

  /// Without the zeros that the orthogonal basis gives, which are most entries at a high degree.
  std::map<int, std::map<int, double>> rows;

private:
  void set(int row, int column, double value);
};

/// Such a matrix with its rows in groups that share their columns, so that a product keeps a group in
/// registers and each load serves all of it. It leaves alone the rows that no block covers.
template <class Real>
struct SparseMatrix
{
  static constexpr int largest_group = 3;

  struct Group
  {
    std::array<int, largest_group> rows;
    int n_columns;
  };

  SparseMatrix() = default;
  explicit SparseMatrix(const MatrixEntries &entries);

  std::array<std::vector<Group>, largest_group> groups; ///< Those of one row, of two and of three.
  std::vector<int> columns;                             ///< Of each group in turn.
  std::vector<Real> values;                             ///< For each of those columns, the group's entries.
};
} // namespace splitwave::kernels
