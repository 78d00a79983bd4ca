#include "position_table.h"

#include "cells.h"
#include "printed_numbers.h"

#include <splitwave/base/errors.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
using Cells = std::vector<std::string>;
constexpr std::size_t none = std::string::npos;
constexpr std::uintmax_t most_bytes = 64ULL << 20;
constexpr int most_title_rows = 1000;

/// "x" for "X", "x (m)", "x [m]", "x/m", "x_m" and "# x".
std::string heading_in(const std::string &cell)
{
  std::string word = folded(cell.substr(0, cell.find_first_of("([/")));
  word.erase(0, word.find_first_not_of("#% "));
  return word.ends_with("_m") ? word.substr(0, word.size() - 2) : word;
}

struct Header
{
  explicit Header(const CellReader &reader)
  {
    for (const std::string &cell : reader.cells)
    {
      const std::string heading = heading_in(cell);
      if (reader.separator == ' ' && heading.empty() && !cell.empty())
        continue; // A unit or a comment's sign that stands apart.
      if ((heading == "x" || heading == "y" || heading == "z" || heading == "name") &&
          !columns.emplace(heading, width).second)
        repeated = heading;
      ++width;
    }
  }

  bool is_one() const { return columns.contains("x") && (columns.contains("y") || columns.contains("z")); }

  std::string cell(const Cells &row, const std::string &heading) const
  {
    const auto column = columns.find(heading);
    return column != columns.end() && column->second < row.size() ? row[column->second] : "";
  }

  std::map<std::string, std::size_t> columns;
  std::size_t width = 0;
  std::string repeated;
};

/// Whether a comma or a point could as well set off thousands, as in "1,250".
bool is_ambiguous(const std::string &cell)
{
  const std::size_t first = cell.find_first_of("0123456789"), mark = cell.find_first_of(",.");
  return mark != none && first < mark && mark <= first + 3 && cell[first] != '0' && cell.size() == mark + 4 &&
         cell.find_first_not_of("0123456789", mark + 1) == none;
}

/// The last comma or point, unless it comes several times and so sets off thousands.
std::size_t decimal_mark_in(const std::string &cell)
{
  const std::size_t last = cell.find_last_of(",.");
  return last != none && cell.find(cell[last]) == last ? last : none;
}

std::optional<double> number_in(const std::string &typed)
{
  std::string cell = with_plain_signs(typed);
  const std::size_t mark = decimal_mark_in(cell);
  if (mark != none)
    cell[mark] = '.';
  constexpr std::string_view grouping = ",. '";
  for (std::size_t end = std::min(mark, cell.size());
       end > 4 && grouping.find(cell[end - 4]) != none &&
       cell.find_first_not_of("0123456789", end - 3) >= end && cell[end - 5] >= '0' && cell[end - 5] <= '9';
       end -= 4)
    cell.erase(end - 4, 1);
  return to_printed_number(cell);
}

/// A table shows by its other numbers what "1,250" or "1.250" means.
class DecimalMarks
{
public:
  void note(const std::string &cell, const std::string &origin)
  {
    if (const std::size_t mark = decimal_mark_in(cell); is_ambiguous(cell))
      doubtful.try_emplace(cell[mark], text(origin, ": ", quote(cell)));
    else if (mark != none)
      is_decimal[cell[mark]] = true;
    else if (const std::size_t last = cell.find_last_of(",."); last != none)
      is_decimal[cell[last] == ',' ? '.' : ','] = true;
  }

  void check(char separator)
  {
    if (doubtful.contains(',') &&
        (is_decimal['.'] || (!is_decimal[','] && (separator != ';' || doubtful.contains('.')))))
      refuse(',');
    if (doubtful.contains('.') && is_decimal[','])
      refuse('.');
  }

private:
  [[noreturn]] void refuse(char mark) const
  {
    throw InputError(doubtful.at(mark), " may have decimals or a separator of thousands. ",
                     "Save all numbers with a decimal point, and with no such separators.");
  }

  std::map<char, bool> is_decimal;
  std::map<char, std::string> doubtful;
};

bool is_unit(std::string cell)
{
  std::erase_if(cell, [](char letter) { return std::string_view("()[]").find(letter) != none; });
  return cell == "m" || cell == "km" || cell == "cm" || cell == "mm" || cell == "ft";
}

bool is_total(const std::string &cell)
{
  const std::string word = folded(cell.substr(0, cell.find(':')));
  return word == "total" || word == "grand total" || word == "sum";
}

/// "#3" may be a name, and "#N/A" is a spreadsheet's error.
bool is_comment(const Cells &row, const Header &header)
{
  const std::string &first = row.front();
  const bool is_coordinate = std::ranges::any_of(header.columns, [](const auto &column)
                                                 { return column.second == 0 && column.first != "name"; });
  return first.starts_with('#') && without_comment(first).empty() &&
         (is_coordinate || row.size() == 1 || first == "#" || first.starts_with("# "));
}

/// A reader that stands on the header. A title may look like one too, but no number follows it.
CellReader find_header(std::string_view letters, const std::string &file, int dim)
{
  std::optional<CellReader> first;
  for (const char separator : {';', '\t', ',', '|', ' '})
  {
    std::optional<CellReader> last;
    for (CellReader reader(letters, separator); reader.advance() && reader.row <= most_title_rows;)
      if (Header(reader).is_one())
        last = reader;
      else if (last && number_in(Header(*last).cell(reader.cells, "x")))
        return *last;
    if (!first)
      first = last;
  }
  if (!first)
    throw InputError(file, ": no row names the columns. Put a header above the positions, such as ",
                     dim == 2 ? "x,y" : "x,y,z", '.');
  return *first;
}

/// The heading for each axis. A vertical section may have z in place of y.
Cells axes_in(const Header &header, int dim, const std::string &origin)
{
  if (!header.repeated.empty())
    throw InputError(origin, ": two columns are named ", quote(header.repeated), ". Rename one.");
  if (dim == 2)
    return {"x", header.columns.contains("y") ? "y" : "z"};
  for (const char *axis : {"y", "z"})
    if (!header.columns.contains(axis))
      throw InputError(origin, ": the mesh is 3D, but the header has no column ", quote(axis), ". Add it.");
  return {"x", "y", "z"};
}

void check_width(const CellReader &reader, const Header &header, const std::string &origin)
{
  std::size_t width = reader.cells.size();
  while (reader.cells[width - 1].empty())
    --width;
  if (width > header.width || (reader.separator == ' ' && width < header.width))
    throw InputError(origin, ": it has ", width, " cells, but the header has ", header.width,
                     ". Give each column a heading and a value, and put quotes around a cell that holds ",
                     quote({&reader.separator, 1}), '.');
}

Position position_in(const Cells &row, const Header &header, const Cells &axes, const std::string &origin)
{
  Position position{};
  for (std::size_t axis = 0; axis < axes.size(); ++axis)
  {
    const std::string cell = header.cell(row, axes[axis]);
    const std::optional<double> number = number_in(cell);
    if (!number)
      throw InputError(origin, ": ", axes[axis],
                       cell.empty() ? " is missing" : text(" = ", quote(cell), " is not a finite number"),
                       ". Mend the row, or remove it.");
    position[axis] = *number;
  }
  if (const std::string z = header.cell(row, "z"); axes.back() != "z" && !z.empty() && number_in(z) != 0)
    throw InputError(origin, ": z = ", quote(z),
                     ", but the mesh is 2D. Keep only the columns of its two axes.");
  return position;
}

std::string letters_of(const std::string &bytes, const std::string &file)
{
  std::string letters = decode(bytes);
  letters.erase(letters.find_last_not_of(std::string_view("\0\x1A", 2)) + 1);
  if (letters.find('\0') != none)
    throw InputError(file, ": this is not a text file. Save the sheet as CSV.");
  return letters;
}
} // namespace

PositionTable parse_positions(const std::string &bytes, const std::string &file, int dim, std::size_t most)
{
  const std::string letters = letters_of(bytes, file);
  CellReader reader = find_header(letters, file, dim);
  const auto this_row = [&] { return text(file, ", row ", reader.row); };
  const Header header(reader);
  const Cells axes = axes_in(header, dim, this_row());

  PositionTable table;
  DecimalMarks marks;
  while (reader.advance())
  {
    const Cells &row = reader.cells;
    const auto holds_unit = [&](const std::string &axis) { return is_unit(header.cell(row, axis)); };
    if (is_comment(row, header) || Header(reader).columns == header.columns ||
        std::ranges::all_of(axes, holds_unit))
      continue;
    const std::string origin = this_row();
    if (table.positions.size() == most)
      throw InputError(origin, ": the table has more positions than the limit of ", most, ". Split it up.");
    if (is_total(row.front()) || is_total(header.cell(row, "name")))
      throw InputError(origin, ": this looks like a row of totals. Remove it, or give it another name.");
    check_width(reader, header, origin);
    table.positions.push_back(position_in(row, header, axes, origin));
    table.names.push_back(header.cell(row, "name"));
    table.origins.push_back(origin);
    for (const std::string &axis : axes)
      marks.note(header.cell(row, axis), origin);
  }
  marks.check(reader.separator);
  if (table.positions.empty())
    throw InputError(file, ": there is no position below the header.");
  return table;
}

PositionTable read_positions(const std::filesystem::path &file, int dim, std::size_t most)
{
  return parse_positions(read_bytes(file, most_bytes), file.string(), dim, most);
}
} // namespace splitwave
