// ESRI's ASCII grids: a header of keys and numbers, and then the rows from north to south.

#include "formats.h"

#include <splitwave/base/limits.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace splitwave::grids
{
namespace
{
std::map<std::string, double> header_of(const Input &input)
{
  std::map<std::string, double> header;
  for (const std::string &line : split(decode(input.bytes(0, 4096)), '\n'))
    if (const std::vector<std::string> words = split(folded(line), ' '); words.size() == 2)
      header.emplace(words[0], to_number(words[1]).value_or(NAN));
  return header;
}
} // namespace

std::optional<GridFile> read_esri(const Input &input)
{
  const std::map<std::string, double> header = header_of(input);
  const auto has = [&](const std::string &key) { return header.contains(key); };
  if (!has("ncols") || !has("nrows") || !(has("cellsize") || has("dx")))
    return std::nullopt;
  const auto number = [&](const std::string &key)
  {
    if (!has(key) || std::isnan(header.at(key)))
      input.refuse("the header of this ESRI grid needs a number for ", key, ". Write decimals with a point.");
    return header.at(key);
  };
  const auto count = [&](const std::string &key)
  {
    if (number(key) < 1 || number(key) > limits::cells || number(key) != std::floor(number(key)))
      input.refuse("in this ESRI grid, ", key, " is ", number(key), ", which is not a count.");
    return static_cast<std::size_t>(number(key));
  };
  const auto axis = [&](const std::string &letter) -> GridAxis
  {
    const double spacing = number(has("cellsize") ? "cellsize" : "d" + letter);
    if (spacing <= 0)
      input.refuse("in this ESRI grid, the size of a cell is ", spacing, ". It must be positive.");
    return {has(letter + "llcenter") ? number(letter + "llcenter")
                                     : number(letter + "llcorner") + spacing / 2,
            spacing};
  };

  const std::size_t n_rows = count("nrows");
  const GridAxis north = axis("y");
  GridFile grid{{},
                {n_rows, count("ncols")},
                {{north.origin + static_cast<double>(n_rows - 1) * north.spacing, -north.spacing}, axis("x")},
                {1, 0}};
  Table table = read_table(input, size_of(grid.shape));
  if (static_cast<double>(table.values.size()) != size_of(grid.shape))
    input.refuse("this ESRI grid has ", table.values.size(), " values, but nrows and ncols ask for ",
                 describe_shape(grid.shape), ". Is it truncated?");
  if (has("nodata_value"))
    std::replace(table.values.begin(), table.values.end(), header.at("nodata_value"), double{NAN});
  grid.values = narrowed(input, table);
  return grid;
}
} // namespace splitwave::grids
