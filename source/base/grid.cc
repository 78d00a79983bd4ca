#include <splitwave/base/grid.h>

#include "grids/input.h"

#include <splitwave/base/grid_file.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parameter_handler.h>

#include <iomanip>

namespace splitwave
{
namespace
{
using grids::describe_shape;

/// The axes in the order of the file, the slowest first.
std::vector<int> read_axis_order(const Parameters &parameters, int dim)
{
  const std::string letters = std::string("xyz").substr(0, dim);
  std::string typed = parameters.has("Axis order") ? folded(parameters.value("Axis order")) : letters;
  std::erase_if(typed, [](char letter) { return letter == ',' || letter == ' '; });
  if (!std::is_permutation(typed.begin(), typed.end(), letters.begin(), letters.end()))
    parameters.reject("Axis order", "list each of the axes ", quote(letters), " once.");
  std::vector<int> axes;
  for (const char letter : typed)
    axes.push_back(letter - 'x');
  return axes;
}

/// The lengths of the axes in that order, or none if the case does not say.
std::vector<std::size_t> read_samples(const Parameters &parameters, const std::vector<int> &order)
{
  std::vector<std::size_t> shape;
  if (parameters.has("Samples"))
    for (const int axis : order)
      shape.push_back(parameters.counts("Samples", static_cast<int>(order.size()))[axis]);
  return shape;
}

/// A slice of a larger array keeps axes of length 1.
void squeeze(GridFile &file, int dim)
{
  for (auto k = std::ssize(file.shape) - 1; k >= 0 && std::ssize(file.shape) > dim; --k)
    if (file.shape[k] == 1)
    {
      file.shape.erase(file.shape.begin() + k);
      if (!file.axes.empty())
        file.axes.erase(file.axes.begin() + k);
    }
}

double last_of(const GridAxis &axis, std::size_t count)
{
  return axis.origin + static_cast<double>(count - 1) * axis.spacing;
}

/// Whether the case gives an axis the file's coordinates, but for depth's sign and for kilometres.
bool agrees(const GridAxis &typed, const GridAxis &own, std::size_t count)
{
  const auto agrees_by = [&](double factor)
  {
    return std::max(std::abs(typed.origin - factor * own.origin),
                    std::abs(last_of(typed, count) - factor * last_of(own, count))) <
           0.05 * std::abs(typed.spacing);
  };
  return std::ranges::any_of(std::array{1.0, -1.0, 1e3, -1e3, 1e-3, -1e-3}, agrees_by);
}
} // namespace

void Grid::add_parameters(ParameterHandler &prm)
{
  prm.declare_entry(
      "Format", "auto", Patterns::Selection("auto|raw|npy|segy|su|rsf|text"),
      "`auto` goes by the file's content. `raw` is numbers with no header, bare or in Fortran's "
      "records. `text` is a table, rows of coordinates and a value, or an ESRI grid.");
  declare(prm, "Samples", "", "How many there are along x, y and z. Needed where the file does not say.");
  declare(prm, "Origin", "",
          "Where the file's first sample lies. If left out, where the file says, or else at the origin.");
  declare(prm, "Spacing", "",
          "From one sample to the next along x, y and z. A negative one runs down its axis, as depth does. "
          "Needed where the file does not say.");
  declare(prm, "Axis order", "",
          "The file's axes from the slowest to the fastest. `x, y` or `x, y, z`, if left out. "
          "A table's rows and SEG-Y's traces run along the fastest.");
}

Grid::Grid(const Parameters &parameters, const std::string &file_parameter, double scale)
    : Grid(parameters.dimension(), parameters, file_parameter, scale, {})
{
  check_values();
}

Grid::Grid(const Parameters &parameters, const std::string &file_parameter, double scale,
           const std::vector<std::string> &columns)
    : Grid(parameters.dimension(), parameters, file_parameter, scale, columns)
{
  fill_air();
  check_values();
}

Grid Grid::of_heights(const Parameters &parameters, const std::string &file_parameter, double scale, int dim)
{
  Grid grid(dim, parameters, file_parameter, scale, {"elevation", "height", "surface", "topography"});
  std::ranges::replace_if(grid.values, marks_no_height, NAN);
  return grid;
}

Grid::Grid(int dim, const Parameters &parameters, const std::string &file_parameter, double scale,
           const std::vector<std::string> &columns)
    : dim(dim), place(parameters.place(file_parameter)), scale(scale)
{
  GridFile file = read_grid(parameters.input_file(file_parameter),
                            {parameters.choice("Format"), dim,
                             read_samples(parameters, read_axis_order(parameters, dim)), columns});
  values = std::move(file.values);
  const std::vector<int> order = arrange(parameters, file);
  locate(parameters, file, order);
}

/// Sets the counts and the strides, and returns the axes in the order of the file.
std::vector<int> Grid::arrange(const Parameters &parameters, GridFile &file)
{
  squeeze(file, dim);
  if (dim == 1 && file.shape.empty())
    file.shape = {values.size()};
  const std::vector<std::size_t> &shape = file.shape;
  std::vector<int> order = read_axis_order(parameters, dim);
  if (std::ssize(file.order) == dim)
  {
    if (parameters.has("Axis order") && order != file.order)
      log::warning(parameters.place("Axis order"), " is ignored, as the file names its axes.");
    order = file.order;
  }
  else if (dim == 3 && !file.axes.empty() && !parameters.has("Axis order"))
    log::warning(place, ": the header does not label its axes x, y and z, so the slowest is taken for x. ",
                 "Set Axis order, which is `y, x, z` for most of Madagascar's models.");

  const std::vector<std::size_t> expected =
      parameters.has("Samples") ? read_samples(parameters, order) : shape;
  if (std::ssize(expected) != dim)
    throw InputError(place, ": the file does not give ", dim, " axis lengths",
                     shape.empty() ? "" : ", but " + describe_shape(shape),
                     std::ssize(shape) > dim ? ". Save a section of it." : ". Set Samples.");
  // A table or a SEG-Y file of a 3D model has its two slow axes run together.
  const bool fits = shape.empty() || shape == expected ||
                    (dim == 3 && shape.size() == 2 && shape[1] == expected[2] && file.axes.empty());
  if (!fits || grids::size_of(expected) != static_cast<double>(values.size()))
    throw InputError(
        place, ": the file's size is ", shape.empty() ? text(values.size()) : describe_shape(shape),
        " values, but Samples and Axis order ask for ", describe_shape(expected), '.',
        std::ranges::is_permutation(shape, expected) ? " One of the two is in the wrong order." : "");

  std::size_t stride = 1;
  for (int k = dim - 1; k >= 0; stride *= expected[k--])
  {
    counts[order[k]] = expected[k];
    strides[order[k]] = stride;
  }
  return order;
}

/// Sets the origin and the spacing: the case's where it has them, and else the file's.
void Grid::locate(const Parameters &parameters, const GridFile &file, const std::vector<int> &order)
{
  const bool has_own = std::ssize(file.axes) == dim, has_origin = parameters.has("Origin");
  if (has_origin)
    origin = parameters.position("Origin", dim);
  const bool has_spacing = parameters.has("Spacing") || !has_own;
  if (has_spacing)
    std::copy_n(parameters.position("Spacing", dim).begin(), dim, spacing.begin());
  if (std::count(spacing.begin(), spacing.end(), 0) > 0)
    parameters.reject("Spacing", "no spacing may be zero.");
  if (!has_own)
    return;

  const bool is_as_stored = has_spacing && parameters.has("Axis order");
  for (int k = 0; k < dim; ++k)
  {
    const int axis = order[k];
    const GridAxis own = file.axes[k];
    const double own_last = last_of(own, counts[axis]);
    GridAxis typed{origin[axis], has_spacing ? spacing[axis] : own.spacing};
    // The case counts from the file's other end, unless it turns depths into heights.
    const bool is_reversed =
        !is_as_stored && typed.spacing * own.spacing < 0 && (own.spacing < 0 || own_last <= 0);
    if (is_reversed)
      typed = {last_of(typed, counts[axis]), -typed.spacing};
    if (!has_origin && !is_as_stored)
      typed.origin = own.origin * (typed.spacing / own.spacing);
    if (!agrees(typed, own, counts[axis]))
      log::warning(place, ": by the file's own header or coordinates, ", "xyz"[axis], " runs from ",
                   std::setprecision(10), own.origin, " to ", own_last,
                   ", but with this Origin and Spacing from ", typed.origin, " to ",
                   last_of(typed, counts[axis]), ". Leave them out to keep the file's.");
    origin[axis] = typed.origin;
    spacing[axis] = typed.spacing;
  }
}

double Grid::finest_spacing() const
{
  double finest = HUGE_VAL;
  for (int axis = 0; axis < dim; ++axis)
    finest = std::min(finest, std::abs(spacing[axis]));
  return finest;
}

std::pair<double, double> Grid::range() const
{
  const auto [lowest, highest] = std::ranges::minmax(values);
  return {lowest, highest};
}

void Grid::check_values() const
{
  if (const auto bad = std::ranges::find_if_not(values, is_valid); bad != values.end())
    throw InputError(describe_sample(bad - values.begin(), *bad),
                     ". All must be positive: fill the gaps, and check the Format.");
}

std::string Grid::describe_sample(std::size_t number, float value) const
{
  Position index{}, x{};
  for (int axis = 0; axis < dim; ++axis)
  {
    index[axis] = static_cast<double>(number / strides[axis] % counts[axis]);
    x[axis] = origin[axis] + index[axis] * spacing[axis];
  }
  return text(place, ": the sample with index ", describe(index, dim), ", at ", describe(x, dim), ", is ",
              std::isnan(value) ? "missing or NaN" : text(value));
}

void Grid::require_inside(const Position &x) const
{
  // Each sample stands for half a spacing on either side, so grids of cell centres cover their mesh too.
  for (int axis = 0; axis < dim; ++axis)
  {
    const auto last = static_cast<double>(counts[axis] - 1);
    if (const double index = (x[axis] - origin[axis]) / spacing[axis];
        std::abs(index - last / 2) > last / 2 + 0.500001)
      throw InputError(place, ": the mesh reaches ", describe(x, dim), ", outside the grid, whose ",
                       "xyz"[axis], " runs from ", std::setprecision(10), origin[axis], " to ",
                       origin[axis] + last * spacing[axis],
                       ". Check Origin and Spacing, or make the mesh smaller.");
  }
}

double Grid::at(const Position &x) const
{
  require_inside(x);
  double sum = 0;
  for (int corner = 0; corner < 1 << dim; ++corner)
  {
    double weight = 1;
    std::size_t number = 0;
    for (int axis = 0; axis < dim; ++axis)
    {
      const double index =
          std::clamp((x[axis] - origin[axis]) / spacing[axis], 0.0, static_cast<double>(counts[axis] - 1));
      const bool is_above = (corner >> axis & 1) != 0;
      weight *= is_above ? index - std::floor(index) : 1 - (index - std::floor(index));
      number += strides[axis] * static_cast<std::size_t>(is_above ? std::ceil(index) : std::floor(index));
    }
    if (weight > 1e-9 || !std::isnan(values[number])) // Rounding must not reach a gap next door.
      sum += weight * values[number];
  }
  return scale * sum;
}
} // namespace splitwave
