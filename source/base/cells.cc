#include "cells.h"

#include <splitwave/base/text.h>

#include <algorithm>

namespace splitwave
{
bool CellReader::advance()
{
  constexpr std::size_t most_columns = 16'384; // A spreadsheet has no more.
  while (!rest.empty())
  {
    ++row;
    cells.clear();
    for (bool goes_on = true; goes_on;)
    {
      std::string cell = take_cell();
      if (cells.size() < most_columns)
        cells.push_back(std::move(cell));
      skip_blanks();
      goes_on = !rest.empty() && rest.front() != '\n';
      if (!rest.empty() && (separator != ' ' || !goes_on))
        rest.remove_prefix(1);
    }
    if (std::ranges::any_of(cells, [](const std::string &cell) { return !cell.empty(); }))
      return true;
  }
  return false;
}

std::string CellReader::take_cell()
{
  skip_blanks();
  if (std::string cell; take_quoted(cell))
    return collapsed(cell);
  std::size_t length = 0;
  while (!is_at_end_of_cell(length))
    ++length;
  const std::string_view cell = rest.substr(0, length);
  rest.remove_prefix(length);
  return collapsed(cell);
}

/// Quotes that do not enclose a whole cell are letters like any other.
bool CellReader::take_quoted(std::string &cell)
{
  if (!rest.starts_with('"'))
    return false;
  std::size_t at = 1;
  for (; at < rest.size() && (rest[at] != '"' || rest.substr(at, 2) == "\"\""); at += rest[at] == '"' ? 2 : 1)
    cell += rest[at];
  if (at == rest.size())
    return false;
  ++at;
  while (!is_at_end_of_cell(at) && rest[at] == ' ')
    ++at;
  if (!is_at_end_of_cell(at))
    return false;
  rest.remove_prefix(at);
  return true;
}

void CellReader::skip_blanks()
{
  rest.remove_prefix(std::min(rest.find_first_not_of(separator == '\t' ? " " : " \t"), rest.size()));
}

bool CellReader::is_at_end_of_cell(std::size_t at) const
{
  return at == rest.size() || rest[at] == '\n' || rest[at] == separator ||
         (separator == ' ' && rest[at] == '\t');
}
} // namespace splitwave
