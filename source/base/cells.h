#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace splitwave
{
/// Goes through the rows of a spreadsheet that was saved as text. A cell in quotes may hold separators, line
/// ends and doubled quotes. With a blank as the separator, any run of blanks and tabs is one.
class CellReader
{
public:
  CellReader(std::string_view letters, char separator) : separator(separator), rest(letters) {}

  /// Moves to the next row that is not empty, if there is one.
  bool advance();

  char separator;
  int row = 0;                    ///< As a spreadsheet counts them.
  std::vector<std::string> cells; ///< Trimmed, with each run of blanks or line ends as one space.

private:
  std::string take_cell();
  bool take_quoted(std::string &cell);
  void skip_blanks();
  bool is_at_end_of_cell(std::size_t at) const;

  std::string_view rest;
};
} // namespace splitwave
