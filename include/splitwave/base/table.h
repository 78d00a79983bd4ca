#pragma once

#include <string>
#include <vector>

namespace splitwave
{
/// A rectangle of numbers from a text file.
struct Table
{
  std::size_t n_columns = 0;
  std::vector<double> values; ///< Row after row.
  std::vector<int> lines;     ///< The line of each row in the file.
};

/// Takes headers, comments, blank lines and any usual separator, and refuses whatever is ambiguous.
Table parse_table(const std::string &bytes, const std::string &file);
} // namespace splitwave
