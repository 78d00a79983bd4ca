#include "kernels/sparse_matrix.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace splitwave::kernels
{
namespace
{
struct Pattern
{
  std::vector<int> rows;
  std::vector<int> columns;

  /// In cycles. A lone row waits for its loads, and three keep the multipliers busy.
  double cost() const
  {
    constexpr std::array per_column{3.2, 4.2, 6.0};
    return per_column.at(rows.size() - 1) * static_cast<double>(columns.size()) + 6;
  }

  Pattern with(const Pattern &other) const
  {
    Pattern both{rows, {}};
    both.rows.insert(both.rows.end(), other.rows.begin(), other.rows.end());
    std::set_union(columns.begin(), columns.end(), other.columns.begin(), other.columns.end(),
                   std::back_inserter(both.columns));
    return both;
  }
};

/// The fullest row that is left takes the partners that save most.
std::vector<Pattern> grouped(const MatrixEntries &entries, std::size_t largest_group)
{
  std::vector<Pattern> left, groups;
  for (const auto &[row, values] : entries.rows)
  {
    left.push_back({{row}, {}});
    for (const auto &[column, value] : values)
      left.back().columns.push_back(column);
  }
  std::stable_sort(left.begin(), left.end(),
                   [](const Pattern &a, const Pattern &b) { return a.columns.size() < b.columns.size(); });
  while (!left.empty())
  {
    Pattern &group = groups.emplace_back(std::move(left.back()));
    left.pop_back();
    const auto saving = [&](const Pattern &row)
    { return group.cost() + row.cost() - group.with(row).cost(); };
    while (group.rows.size() < largest_group && !left.empty())
    {
      const auto best = std::max_element(left.begin(), left.end(), [&](const Pattern &a, const Pattern &b)
                                         { return saving(a) < saving(b); });
      if (saving(*best) <= 0)
        break;
      group = group.with(*best);
      left.erase(best);
    }
  }
  std::stable_sort(groups.begin(), groups.end(),
                   [](const Pattern &a, const Pattern &b) { return a.rows.size() < b.rows.size(); });
  return groups;
}
} // namespace

void MatrixEntries::set(int row, int column, double value)
{
  if (std::map<int, double> &values = rows[row]; std::abs(value) > 1e-11)
    values[column] = value;
}

MatrixEntries &MatrixEntries::add(int first_row, int first_column, const Block &block)
{
  for (int i = 0; i < block.n_rows; ++i)
    for (int j = 0; j < block.n_columns; ++j)
      set(first_row + i, first_column + j, block.values[i * block.stride + j]);
  return *this;
}

MatrixEntries &MatrixEntries::add_transposed(int first_row, int first_column, const Block &block)
{
  for (int i = 0; i < block.n_rows; ++i)
    for (int j = 0; j < block.n_columns; ++j)
      set(first_row + j, first_column + i, block.values[i * block.stride + j]);
  return *this;
}

template <class Real>
SparseMatrix<Real>::SparseMatrix(const MatrixEntries &entries)
{
  for (const Pattern &pattern : grouped(entries, largest_group))
  {
    Group &group = groups.at(pattern.rows.size() - 1).emplace_back();
    std::copy(pattern.rows.begin(), pattern.rows.end(), group.rows.begin());
    group.n_columns = static_cast<int>(pattern.columns.size());
    for (const int column : pattern.columns)
    {
      columns.push_back(column);
      for (const int row : pattern.rows)
      {
        const std::map<int, double> &in_row = entries.rows.at(row);
        values.push_back(static_cast<Real>(in_row.contains(column) ? in_row.at(column) : 0));
      }
    }
  }
}

template struct SparseMatrix<float>;
template struct SparseMatrix<double>;
} // namespace splitwave::kernels
