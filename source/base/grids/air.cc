// A model of hilly ground has no data above it: each column of samples may begin with gaps.

#include <splitwave/base/grid.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// In samples.
constexpr double rounding = 1e-6;
} // namespace

bool Grid::is_valid(float value)
{
  return std::isnormal(value) && value > 0;
}

std::size_t Grid::below_top(std::size_t column, std::size_t depth) const
{
  const int up = dim - 1;
  return column % counts[0] * strides[0] + (dim == 3 ? column / counts[0] * strides[1] : 0) +
         (spacing[up] < 0 ? depth : counts[up] - 1 - depth) * strides[up];
}

void Grid::fill_air()
{
  const std::size_t n_levels = counts[dim - 1], n_columns = values.size() / n_levels;
  for (std::size_t column = 0; column < n_columns; ++column)
  {
    std::size_t ground = 0;
    while (ground < n_levels && !is_valid(values[below_top(column, ground)]))
      ++ground;
    if (ground == 0 || ground == n_levels)
      continue;
    air.resize(n_columns);
    air[column] = {ground, values[below_top(column, 0)]};
    for (std::size_t depth = 0; depth < ground; ++depth)
      values[below_top(column, depth)] = values[below_top(column, ground)];
  }
}

/// The columns within `margin` samples of a box.
std::vector<std::size_t> Grid::columns_near(const Box &box, double margin) const
{
  std::array<std::size_t, 2> first{}, end{1, 1};
  for (int axis = 0; axis < dim - 1; ++axis)
  {
    const double a = (box.lower[axis] - origin[axis]) / spacing[axis],
                 b = (box.upper[axis] - origin[axis]) / spacing[axis],
                 count = static_cast<double>(counts[axis]);
    first[axis] = static_cast<std::size_t>(std::clamp(std::ceil(std::min(a, b) - margin), 0.0, count));
    end[axis] = static_cast<std::size_t>(std::clamp(std::floor(std::max(a, b) + margin) + 1, 0.0, count));
  }
  std::vector<std::size_t> columns;
  for (std::size_t j = first[1]; j < end[1]; ++j)
    for (std::size_t i = first[0]; i < end[0]; ++i)
      columns.push_back(i + j * counts[0]);
  return columns;
}

void Grid::require_ground(std::span<const Position> corners) const
{
  if (air.empty())
    return;
  const int up = dim - 1;
  const auto refuse = [&](std::size_t column, double depth)
  {
    throw InputError(
        describe_sample(below_top(column, std::llround(std::max(depth, 0.0))), air[column].marker),
        ", and the mesh reaches it. The samples within the mesh must be positive: ",
        "fill the gaps, or let Mesh/Surface follow the ground.");
  };
  Box on_top_row;
  int n_on_top_row = 0;
  for (const Position &x : corners)
  {
    const double index = (x[up] - origin[up]) / spacing[up];
    const double depth = spacing[up] < 0 ? index : static_cast<double>(counts[up] - 1) - index;
    const auto gaps_in = [&](std::size_t column) { return static_cast<double>(air[column].n_gaps); };
    const auto [highest, lowest] = std::ranges::minmax(columns_near({x, x}, 2), {}, gaps_in);

    // The ground may lie a sample above the first value, and between the columns it may have a peak.
    if (depth < gaps_in(highest) - 1.5 - (gaps_in(lowest) - gaps_in(highest)) / 2)
      refuse(highest, depth);
    if (depth < rounding)
    {
      on_top_row.extend(x);
      ++n_on_top_row;
    }
  }

  // A face that lies flat on the grid's top shows that the ground is there.
  if (n_on_top_row == dim)
    for (const std::size_t column : columns_near(on_top_row, rounding))
      if (air[column].n_gaps > 0)
        refuse(column, 0);
}
} // namespace splitwave
