#include <splitwave/physics/material/grid.h>

#include <splitwave/base/parameter_handler.h>
#include <splitwave/physics/material/grid_file.h>

namespace splitwave
{
namespace
{
/// The axes in the order of the file, the slowest first.
std::vector<int> read_axis_order(const Parameters &parameters)
{
  const std::string letters = std::string("xyz").substr(0, parameters.dimension());
  std::string typed = parameters.has("Axis order") ? folded(parameters.value("Axis order")) : letters;
  std::erase_if(typed, [](char letter) { return letter == ',' || letter == ' '; });
  if (!std::is_permutation(typed.begin(), typed.end(), letters.begin(), letters.end()))
    parameters.reject("Axis order", "list each of the axes ", quote(letters), " once.");
  std::vector<int> axes;
  for (const char letter : typed)
    axes.push_back(letter - 'x');
  return axes;
}

std::string describe_shape(const std::vector<std::size_t> &shape)
{
  std::vector<std::string> lengths(shape.size());
  std::transform(shape.begin(), shape.end(), lengths.begin(),
                 [](std::size_t length) { return text(length); });
  return join(lengths, " x ");
}
} // namespace

void Grid::add_parameters(ParameterHandler &prm)
{
  prm.declare_entry(
      "Format", "auto", Patterns::Selection("auto|raw|npy|segy|text"),
      "`raw` is little-endian float32. `auto` knows .npy, .sgy, .segy, .txt, .csv, .tsv and .asc, "
      "and takes any other file as `raw`.");
  declare(prm, "Samples", "", "How many there are along x, y and z. Needed where the file does not say.");
  declare(prm, "Origin", "", "Where the file's first sample lies. The origin, if left out.");
  declare(prm, "Spacing", "",
          "From one sample to the next along x, y and z. A negative one runs down its axis, as depth does.");
  declare(prm, "Axis order", "",
          "The file's axes from the slowest to the fastest. `x, y` or `x, y, z`, if left out. "
          "A table's rows and SEG-Y's traces run along the fastest.");
}

Grid::Grid(const Parameters &parameters, const std::string &file_parameter, double scale)
    : dim(parameters.dimension()), place(parameters.place(file_parameter)), scale(scale)
{
  if (parameters.has("Origin"))
    origin = parameters.position("Origin");
  const Position typed_spacing = parameters.position("Spacing");
  std::copy_n(typed_spacing.begin(), dim, spacing.begin());
  if (std::count(spacing.begin(), spacing.end(), 0) > 0)
    parameters.reject("Spacing", "no spacing may be zero.");
  GridFile file = read_grid_file(parameters.input_file(file_parameter), parameters.choice("Format"));
  values = std::move(file.values);
  arrange(parameters, file.shape);
  check_values();
}

void Grid::arrange(const Parameters &parameters, const std::vector<std::size_t> &shape)
{
  const std::vector<int> axes = read_axis_order(parameters);
  std::vector<std::size_t> expected = shape;
  if (parameters.has("Samples"))
  {
    expected.clear();
    for (const int axis : axes)
      expected.push_back(parameters.counts("Samples", dim)[axis]);
  }
  if (std::ssize(expected) != dim)
    throw InputError(place, ": the file does not give ", dim, " axis lengths. Set Samples.");

  double n_expected = 1;
  for (int k = dim - 1; k >= 0; --k)
  {
    counts[axes[k]] = expected[k];
    strides[axes[k]] = static_cast<std::size_t>(n_expected);
    n_expected *= static_cast<double>(expected[k]);
  }
  // A table or a SEG-Y file of a 3D model has its two slow axes run together.
  const bool fits =
      shape.empty() || shape == expected || (dim == 3 && shape.size() == 2 && shape[1] == expected[2]);
  if (!fits || n_expected != static_cast<double>(values.size()))
    throw InputError(place, ": the file's size is ",
                     shape.empty() ? text(values.size()) : describe_shape(shape),
                     " values, but Samples and Axis order ask for ", describe_shape(expected), '.');
}

void Grid::check_values() const
{
  const auto bad = std::find_if(values.begin(), values.end(),
                                [](float value) { return !(std::isnormal(value) && value > 0); });
  if (bad == values.end())
    return;
  const std::size_t number = bad - values.begin();
  Position index{}, x{};
  for (int axis = 0; axis < dim; ++axis)
  {
    index[axis] = static_cast<double>(number / strides[axis] % counts[axis]);
    x[axis] = origin[axis] + index[axis] * spacing[axis];
  }
  throw InputError(place, ": the sample with index ", describe(index, dim), ", at ", describe(x, dim),
                   ", is ", std::isnan(*bad) ? "NaN" : text(*bad),
                   ". All must be positive: check the data and the Format.");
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
                       "xyz"[axis], " runs from ", origin[axis], " to ", origin[axis] + last * spacing[axis],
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
    sum += weight * values[number];
  }
  return scale * sum;
}
} // namespace splitwave
