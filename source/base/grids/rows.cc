// A table with a row for each sample, such as x, z and the speed. The rows may come in any order.

#include "formats.h"

#include <splitwave/base/log.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

namespace splitwave::grids
{
namespace
{
/// "vp" of "Vp (m/s)" and of "vp_ms".
std::string first_word(const std::string &name)
{
  const std::string lower = folded(name);
  return lower.substr(0, lower.find_first_of(" ([_/"));
}

bool is_wanted(const std::string &name, const GridRequest &request)
{
  return std::count(request.columns.begin(), request.columns.end(), first_word(name)) > 0;
}

/// A column of coordinates.
class Coordinate
{
public:
  Coordinate(const Table &table, std::size_t column) : column(column), table(&table)
  {
    for (std::size_t row = 0; row < table.lines.size(); ++row)
      levels.push_back(at(row));
    std::erase_if(levels, [](double level) { return !(std::abs(level) < 1e100); });
    is_complete = levels.size() == table.lines.size();
    std::sort(levels.begin(), levels.end());
    const double rounding = levels.empty() ? 0 : 1e-7 * (levels.back() - levels.front());
    levels.erase(
        std::unique(levels.begin(), levels.end(), [&](double a, double b) { return b - a <= rounding; }),
        levels.end());
    is_descending = levels.size() > 1 && at(0) > levels[levels.size() - 2] + rounding;
  }

  double at(std::size_t row) const { return table->values[row * table->n_columns + column]; }

  /// It starts at the end at which the first row lies.
  GridAxis axis() const
  {
    const double step =
        levels.size() < 2 ? 1 : (levels.back() - levels[0]) / static_cast<double>(levels.size() - 1);
    return is_descending ? GridAxis{levels.back(), -step} : GridAxis{levels[0], step};
  }

  std::size_t index(std::size_t row) const { return std::lround((at(row) - axis().origin) / axis().spacing); }

  /// Up to the few digits with which coordinates are printed.
  bool is_even() const
  {
    const double step = std::abs(axis().spacing);
    for (std::size_t k = 0; k < levels.size(); ++k)
      if (std::abs(levels[k] - levels[0] - static_cast<double>(k) * step) > 0.02 * step)
        return false;
    return true;
  }

  std::size_t column;
  std::vector<double> levels;
  bool is_complete = false;

private:
  const Table *table;
  bool is_descending = false;
};

using Coordinates = std::vector<Coordinate>;

std::vector<std::size_t> shape_of(const Coordinates &coordinates)
{
  std::vector<std::size_t> shape;
  for (const Coordinate &coordinate : coordinates)
    shape.push_back(coordinate.levels.size());
  return shape;
}

/// The columns whose names are those of axes, in the order x, y, z. A section may list its constant third
/// one.
Coordinates named_coordinates(const Table &table, int dim)
{
  std::multimap<int, std::size_t> columns;
  for (std::size_t column = 0; column < table.names.size(); ++column)
    if (const std::optional<int> axis = axis_named(table.names[column]))
      columns.emplace(*axis, column);
  if (!columns.empty() && columns.count(columns.begin()->first) > 1)
    return {}; // As in "z 0, z 10, z 20", over the columns of a plain table.
  if (columns.size() == table.n_columns && std::ssize(columns) > dim)
    columns.erase(std::prev(columns.end())); // In "x y z", z is the value.
  Coordinates coordinates;
  for (const auto &[axis, column] : columns)
    coordinates.emplace_back(table, column);
  if (std::ssize(coordinates) > dim)
    std::erase_if(coordinates, [](const Coordinate &coordinate) { return coordinate.levels.size() == 1; });
  return coordinates;
}

/// Whether these columns of a table run through a lattice, as no speeds would.
bool form_a_lattice(const Table &table, const Coordinates &coordinates)
{
  const auto n_rows = static_cast<double>(table.lines.size());
  const double n_places = size_of(shape_of(coordinates));
  if (n_places < n_rows || n_places > (n_rows < 8 ? n_rows : 2 * n_rows) ||
      std::any_of(coordinates.begin(), coordinates.end(), [](const Coordinate &coordinate)
                  { return !coordinate.is_complete || coordinate.levels.size() < 2; }))
    return false;
  std::vector<std::array<double, 3>> places(table.lines.size());
  for (std::size_t row = 0; row < places.size(); ++row)
    for (std::size_t axis = 0; axis < coordinates.size(); ++axis)
      places[row][axis] = coordinates[axis].at(row);
  std::sort(places.begin(), places.end());
  return std::adjacent_find(places.begin(), places.end()) == places.end();
}

Coordinates unnamed_coordinates(const Input &input, const Table &table, const GridRequest &request)
{
  constexpr std::size_t most_columns = 10;
  const auto dim = static_cast<std::size_t>(request.dim);
  if (table.n_columns <= dim || table.n_columns > most_columns ||
      static_cast<double>(table.values.size()) == size_of(request.shape))
    return {};
  Coordinates coordinates;
  for (std::size_t column = 0; column < table.n_columns - 1 && coordinates.size() < dim; ++column)
    if (coordinates.emplace_back(table, column).levels.size() == 1 && table.n_columns == dim + 2)
      coordinates.pop_back();
  if (coordinates.size() < dim || !form_a_lattice(table, coordinates))
    return {};
  if (dim > 1 && table.lines.size() <= 1U << dim)
    log::warning(input.name, ": the first ", dim, " columns are taken for coordinates. If they are samples, ",
                 "set Samples.");
  return coordinates;
}

std::size_t value_column(const Input &input, const Table &table, const Coordinates &coordinates,
                         const GridRequest &request)
{
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < table.n_columns; ++column)
  {
    const bool is_coordinate =
        std::any_of(coordinates.begin(), coordinates.end(),
                    [&](const Coordinate &coordinate) { return coordinate.column == column; });
    const std::string name = table.names.empty() ? "" : first_word(table.names[column]);
    if (!is_coordinate && is_wanted(name, request))
      return column;
    const bool is_constant_axis =
        (name.empty() ? column < coordinates.back().column : axis_named(name).has_value()) &&
        column + 1 < table.n_columns && Coordinate(table, column).levels.size() == 1;
    if (!is_coordinate && !is_constant_axis)
      others.push_back(column);
  }
  if (others.size() != 1)
    input.refuse("each row has coordinates and ", others.size(), " more columns. Keep one",
                 request.columns.empty() ? "" : ", or name it in a header as one of " + join(request.columns),
                 '.');
  return others[0];
}

void check_lattice(const Input &input, const Table &table, const Coordinates &coordinates)
{
  const char *remedy = " Interpolate the model to a regular grid.";
  for (const Coordinate &coordinate : coordinates)
    if (!coordinate.is_complete || !coordinate.is_even())
      input.refuse("the coordinates in column ", coordinate.column + 1, " are not evenly spaced.", remedy);
  if (size_of(shape_of(coordinates)) > 10 * static_cast<double>(table.lines.size()))
    input.refuse("the coordinates of its ", table.lines.size(), " rows are scattered over a grid of ",
                 describe_shape(shape_of(coordinates)), '.', remedy);
}
} // namespace

std::optional<int> axis_named(const std::string &name)
{
  static const std::map<std::string, int> axes{{"x", 0},      {"distance", 0}, {"lateral", 0}, {"easting", 0},
                                               {"y", 1},      {"northing", 1}, {"z", 2},       {"depth", 2},
                                               {"height", 2}, {"elevation", 2}};
  const auto found = axes.find(first_word(name));
  return found == axes.end() ? std::nullopt : std::optional(found->second);
}

std::optional<GridFile> read_rows(const Input &input, const Table &table, const GridRequest &request)
{
  if (table.n_columns < 2)
    return std::nullopt;
  Coordinates coordinates = named_coordinates(table, request.dim);
  const bool names_quantity = std::any_of(table.names.begin(), table.names.end(),
                                          [&](const std::string &name) { return is_wanted(name, request); });
  const bool has_all = std::ssize(coordinates) == request.dim;
  if (!coordinates.empty() && !has_all && names_quantity &&
      static_cast<double>(table.values.size()) != size_of(request.shape))
    input.refuse("the header names ", coordinates.size(), " columns of coordinates, but the grid needs ",
                 request.dim, ". Give each row its coordinates and a value, or leave all coordinates out.");
  // A remark such as "x along rows" may have as many words as the table has columns.
  if (!coordinates.empty() && !(has_all && (names_quantity || form_a_lattice(table, coordinates))))
  {
    log::warning(input.name, ": the header ", quote(join(table.names, " ")),
                 " seems to name coordinates, but the ",
                 "columns form no grid. Every number is taken for a sample.");
    return std::nullopt;
  }
  if (coordinates.empty())
    coordinates = unnamed_coordinates(input, table, request);
  if (coordinates.empty())
    return std::nullopt;
  check_lattice(input, table, coordinates);
  const std::size_t column = value_column(input, table, coordinates, request);

  GridFile grid{{}, shape_of(coordinates), {}, std::vector<int>(coordinates.size())};
  std::iota(grid.order.begin(), grid.order.end(), 0);
  for (const Coordinate &coordinate : coordinates)
    grid.axes.push_back(coordinate.axis());
  grid.values = input.allocate(static_cast<std::size_t>(size_of(grid.shape)));
  std::fill(grid.values.begin(), grid.values.end(), NAN);
  for (std::size_t row = 0; row < table.lines.size(); ++row)
  {
    std::size_t number = 0;
    for (const Coordinate &coordinate : coordinates)
      number = number * coordinate.levels.size() + coordinate.index(row);
    const float value = narrowed(table.values[row * table.n_columns + column]);
    if (!std::isnan(grid.values[number]) && grid.values[number] != value)
      throw InputError(input.name, ':', table.lines[row],
                       ": an earlier row has the same coordinates and another value. Keep one of them.");
    grid.values[number] = value;
  }
  return grid;
}
} // namespace splitwave::grids
