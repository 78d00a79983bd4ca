#include "formats.h"

#include <algorithm>

namespace splitwave::grids
{
namespace
{
/// Floats such as 3.3 are all printable letters. But every fourth one is their exponent.
bool spells_floats(const std::string &bytes)
{
  const auto has_exponents_from = [&](std::size_t first)
  {
    for (std::size_t k = first; k < bytes.size(); k += 4)
      if (bytes[k] < '<' || bytes[k] > 'K')
        return false;
    return true;
  };
  return bytes.size() % 4 == 0 && (has_exponents_from(3) || has_exponents_from(0));
}

/// A Fortran format or a line width cuts the values into rows that have nothing to do with the grid.
bool is_wrapped(const Table &table, const std::vector<std::size_t> &shape)
{
  return table.n_columns == 0 || (static_cast<double>(table.values.size()) == size_of(shape) &&
                                  std::count(shape.begin(), shape.end(), table.n_columns) == 0 &&
                                  std::count(shape.begin(), shape.end(), table.lines.size()) == 0);
}
} // namespace

bool is_text(const Input &input)
{
  const std::string bytes = input.bytes(0, 1 << 16);
  std::string letters = decode(bytes);
  if (bytes.size() == input.size)
    letters.erase(letters.find_last_not_of(std::string_view("\0\x1A", 2)) + 1);
  const auto count = [&](auto is_counted)
  { return std::count_if(letters.begin(), letters.end(), is_counted); };
  return count([](unsigned char letter) { return letter < '\t' || (letter > '\r' && letter < ' '); }) == 0 &&
         count([](unsigned char letter) { return letter >= '0' && letter <= '9'; }) > 0 &&
         2 * count([](unsigned char letter) { return letter > '~'; }) < std::ssize(letters) &&
         !spells_floats(bytes);
}

Table read_table(const Input &input, double n_wrapped)
{
  input.require_room(3 * static_cast<double>(input.size)); // Decoding makes two copies.
  return parse_table(input.bytes(0, input.size), input.name, {.has_gaps = true, .n_wrapped = n_wrapped});
}

std::vector<float> narrowed(const Input &input, const Table &table)
{
  std::vector<float> values = input.allocate(table.values.size());
  std::transform(table.values.begin(), table.values.end(), values.begin(),
                 [](double value) { return narrowed(value); });
  return values;
}

GridFile read_text(const Input &input, const GridRequest &request)
{
  if (std::optional<GridFile> grid = read_esri(input))
    return std::move(*grid);
  const Table table = read_table(input, size_of(request.shape));
  if (std::optional<GridFile> grid = read_rows(input, table, request))
    return std::move(*grid);
  GridFile grid{narrowed(input, table), {}};
  if (table.lines.size() > 1 && table.n_columns > 1 && !is_wrapped(table, request.shape))
    grid.shape = {table.lines.size(), table.n_columns};
  return grid;
}
} // namespace splitwave::grids
