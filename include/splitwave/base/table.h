#pragma once

#include <string>
#include <vector>

namespace splitwave
{
/// A rectangle of numbers from a text file.
struct Table
{
  std::size_t n_columns = 0;
  std::vector<double> values;       ///< Row after row.
  std::vector<int> lines;           ///< The line of each row in the file.
  std::vector<std::string> names{}; ///< Of the columns, if the header or a comment above has one for each.
};

/// What a table may have besides a rectangle of finite numbers.
struct TableRules
{
  bool has_gaps = false; ///< Whether NaN is a value.
  double n_wrapped = 0;  ///< With just so many values the rows may differ in length. `n_columns` is then 0.
};

/// Takes headers, comments, blank lines and any usual separator, and refuses whatever is ambiguous.
Table parse_table(const std::string &bytes, const std::string &file);
Table parse_table(const std::string &bytes, const std::string &file, const TableRules &rules);
} // namespace splitwave
