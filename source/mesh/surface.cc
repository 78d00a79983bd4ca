#include "mesh/surface.h"

#include "base/grids/formats.h"
#include "base/ignored.h"

#include <splitwave/base/grid.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/mesh/geometry.h>

#include <fstream>
#include <iomanip>

namespace splitwave
{
namespace
{
using Height = std::function<double(const Position &)>;

constexpr std::array grid_parameters{"Samples", "Origin", "Spacing", "Axis order"};

Height read_formula(const Parameters &parameters, const Box &box, int up)
{
  Formula formula = parameters.formula("Surface");
  for (const double share : {0.13, 0.5, 0.79})
  {
    const Position x = box.lower + share * box.extent();
    Position above = x;
    for (int axis = up; axis < 3; ++axis)
      above[axis] += 0.17 * box.extent()[up];
    if (formula.depends_on_time() || formula(x) != formula(above))
      parameters.reject("Surface", "it is the height ", "xyz"[up], " of the top, and so a formula in ",
                        up == 1 ? "x" : "x and y", " alone.");
  }
  return formula;
}

/// Rows of x and the height, at any distances. Empty if the file is something else.
std::map<double, double> read_profile(const Parameters &parameters)
{
  const std::filesystem::path file = parameters.input_file("Surface file");
  std::ifstream stream(file, std::ios::binary);
  const grids::Input input(stream, file);
  const std::string format = parameters.choice("Format");
  if (std::ranges::any_of(grid_parameters, [&](const char *name) { return parameters.has(name); }) ||
      !(format == "text" || (format == "auto" && grids::is_text(input) && !grids::is_rsf(input))))
    return {};
  const Table table = grids::read_table(input, 0);
  if (table.n_columns != 2)
    return {};

  const std::size_t x_column = !table.names.empty() && grids::axis_named(table.names[1]) == 0 ? 1 : 0;
  std::map<double, double> profile;
  for (std::size_t row = 0; row < table.lines.size(); ++row)
  {
    const double x = table.values[2 * row + x_column], height = table.values[2 * row + 1 - x_column];
    if (std::isnan(x) || std::isnan(height) || Grid::marks_no_height(height))
      throw InputError(input.name, ':', table.lines[row], ": a value is missing. Remove the row.");
    if (profile.emplace(x, height).first->second != height)
      throw InputError(input.name, ':', table.lines[row],
                       ": an earlier row has the same x and another height. Keep one of them.");
  }
  return profile;
}

Height read_file(const Parameters &parameters, const Box &box, int up)
{
  const double scale = parameters.positive("Surface scale");
  const std::map<double, double> profile = up == 1 ? read_profile(parameters) : std::map<double, double>();
  if (profile.empty())
    return [grid = Grid::of_heights(parameters, "Surface file", scale, up)](const Position &x)
    { return grid.at(x); };

  const double first = profile.begin()->first, last = profile.rbegin()->first, slack = 1e-6 * box.extent()[0];
  if (first > box.lower[0] + slack || last < box.upper[0] - slack)
    parameters.reject("Surface file", "its x runs from ", std::setprecision(10), first, " to ", last,
                      ", but the mesh's from ", box.lower[0], " to ", box.upper[0],
                      ". Extend the table, or make the mesh smaller.");
  return [=](const Position &x)
  {
    const auto after = x[0] < last ? profile.upper_bound(std::max(x[0], first)) : std::prev(profile.end());
    const auto before = std::prev(after);
    return scale *
           std::lerp(before->second, after->second, (x[0] - before->first) / (after->first - before->first));
  };
}
} // namespace

void Surface::add_parameters(ParameterHandler &prm)
{
  declare(prm, "Surface", "",
          "The height of the top: a formula in x, and in 3D in y. The box is stretched to it.");
  declare(prm, "Surface file", "",
          "In its place, the heights on a grid with one axis less than the mesh. In 2D, rows of x and the "
          "height may be unevenly spaced.");
  declare(prm, "Surface scale", "1", "Multiplies the file's heights.");
  Grid::add_parameters(prm);
}

Surface::Surface(const Parameters &parameters, const Lattice &lattice) : up(lattice.dim - 1)
{
  const Box box{lattice.position({}), lattice.position(lattice.intervals)};
  bottom = box.lower[up];
  top = box.upper[up];
  const bool has_file = parameters.has("Surface file");
  place = parameters.place(has_file ? "Surface file" : "Surface");
  if (has_file && parameters.has("Surface"))
    parameters.reject("Surface", "Surface file is set too. Give one of them.");
  if (has_file)
  {
    height = read_file(parameters, box, up);
    return;
  }
  if (parameters.has("Surface"))
    height = read_formula(parameters, box, up);
  for (const char *name : {"Surface scale", "Format", "Samples", "Origin", "Spacing", "Axis order"})
    warn_if_set(parameters, name, "there is no Surface file");
}

double Surface::height_at(const Position &x) const
{
  const double value = height({x[0], up == 2 ? x[1] : 0, 0});
  if (std::isnan(value))
    throw InputError(place, ": a height is missing at ", describe(x, up),
                     ". Fill the gap, or make the mesh smaller.");
  if (!(value > bottom + 1e-9 * (top - bottom)))
    throw InputError(place, ": at ", describe(x, up), " the surface has the height ", value,
                     ", which is not above the bottom at ", bottom,
                     ". Check its sign and its units, or move Lower down.");
  return value;
}

double Surface::stretch(const Position &x) const
{
  return height ? (height_at(x) - bottom) / (top - bottom) : 1;
}

Position Surface::lifted(Position x) const
{
  if (height)
    x[up] = std::lerp(bottom, height_at(x), (x[up] - bottom) / (top - bottom));
  return x;
}

bool Surface::may_fold(const Position &lower, const Position &upper) const
{
  // They fold once the middle of a line across the cube's top strays by half the cube's height.
  const auto corner = [&](int number)
  {
    return Position{(number & 1) != 0 ? lower[0] : upper[0], (number & 2) != 0 ? lower[1] : upper[1],
                    upper[2]};
  };
  for (int first = 0; first < 1 << up && height; ++first)
    for (int second = 0; second < first; ++second)
    {
      const Position a = corner(first), b = corner(second), middle = 0.5 * (a + b);
      if (std::abs(lifted(middle)[up] - (lifted(a)[up] + lifted(b)[up]) / 2) >
          0.2 * (upper[up] - lower[up]) * stretch(middle))
        return true;
    }
  return false;
}

void Surface::bend(Mesh &mesh) const
{
  if (!height)
    return;
  const int top_label = 2 * mesh.dim;
  double gap = 0;
  for (Cell &cell : mesh.cells)
  {
    const Geometry before(cell, mesh.dim);
    for (int corner = 0; corner <= mesh.dim; ++corner)
      cell.corners[corner] = lifted(cell.corners[corner]);
    if (const Geometry after(cell, mesh.dim); after.is_mirrored != before.is_mirrored || !(after.measure > 0))
      throw InputError(place, ": it is so rough that the cell at ",
                       describe(centre(cell, mesh.dim), mesh.dim),
                       " folds over. Smooth it, make the cells smaller, or take Model = box.");
    for (int face = 0; face <= mesh.dim; ++face)
      if (cell.sides[face] == top_label)
      {
        const Position x = face_centre(cell, mesh.dim, face);
        gap = std::max(gap, std::abs(height_at(x) - x[up]));
      }
  }
  log::info("At their centres, the top's flat faces miss the surface by up to ", std::setprecision(2),
            parallel::max(gap), '.');
}
} // namespace splitwave
