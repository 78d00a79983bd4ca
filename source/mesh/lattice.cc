#include <splitwave/mesh/lattice.h>

#include <splitwave/base/limits.h>
#include <splitwave/base/parameter_handler.h>

#include "base/assertion.h"

namespace splitwave
{
namespace
{
using Index = Lattice::Index;
using Simplex = std::vector<Index>;

/// A cube, or one of its faces or edges.
struct Facet
{
  Index origin;
  std::int64_t size;
  std::vector<int> axes;

  /// Along each axis, digit k of `code` in this base tells how many half sizes to go.
  Index point(int code, int base) const
  {
    Index result = origin;
    for (const int axis : axes)
    {
      result[axis] += code % base * (size / 2);
      code /= base;
    }
    return result;
  }

  Index centre() const { return point((1 << axes.size()) - 1, 2); }
};

bool has_hanging_vertex(const Facet &facet, const Lattice::IsVertex &is_vertex)
{
  for (int code = 0; facet.size > 1 && code < std::pow(3, facet.axes.size()); ++code)
    if (const bool is_corner = code % 3 != 1 && code / 3 % 3 != 1 && code / 9 != 1;
        !is_corner && is_vertex(facet.point(code, 3)))
      return true;
  return false;
}

/// The result depends on the facet alone, not on the cube that asks.
std::vector<Simplex> triangulate(const Facet &facet, const Lattice::IsVertex &is_vertex)
{
  std::vector<Simplex> simplices;
  if (!has_hanging_vertex(facet, is_vertex))
  {
    // Kuhn's simplices: one for each path along the edges from the lowest corner to the highest.
    std::vector<int> path = facet.axes;
    do
    {
      Simplex &simplex = simplices.emplace_back(1, facet.origin);
      for (const int axis : path)
        simplex.emplace_back(Index(simplex.back()))[axis] += facet.size;
    } while (std::next_permutation(path.begin(), path.end()));
  }
  else if (is_vertex(facet.centre()))
    for (int part = 0; part < 1 << facet.axes.size(); ++part)
      for (Simplex &simplex : triangulate({facet.point(part, 2), facet.size / 2, facet.axes}, is_vertex))
        simplices.push_back(std::move(simplex));
  else
    for (const int axis : facet.axes)
      for (const std::int64_t offset : {std::int64_t{0}, facet.size})
      {
        Facet side = facet;
        side.origin[axis] += offset;
        std::erase(side.axes, axis);
        for (Simplex &simplex : triangulate(side, is_vertex))
          simplices.emplace_back(std::move(simplex)).push_back(facet.centre());
      }
  return simplices;
}
} // namespace

std::vector<std::string> side_names(int dim)
{
  if (dim == 2)
    return {"left", "right", "bottom", "top"};
  return {"left", "right", "front", "back", "bottom", "top"};
}

void Lattice::add_parameters(ParameterHandler &prm, const std::string &default_cells)
{
  declare(prm, "Lower", "", "The box's lowest corner. The origin, if left out.");
  declare(prm, "Upper", "", "Its highest corner. Two numbers make it 2D, three 3D.");
  declare(prm, "Cells", "", "The squares or cubes along each axis" + default_cells + ".");
}

Lattice::Lattice(const Parameters &parameters) : dim(static_cast<int>(parameters.numbers("Upper").size()))
{
  if (dim != 2 && dim != 3)
    parameters.reject("Upper",
                      "a corner has 2 or 3 numbers. Put commas between them, and a point in decimals.");
  box.upper = parameters.position("Upper", dim);
  box.lower = parameters.has("Lower") ? parameters.position("Lower", dim) : Position{};
  const Position extent = box.extent();
  const double shortest = *std::min_element(extent.begin(), extent.begin() + dim);
  if (!(shortest > 0))
    parameters.reject("Upper", "it must lie above Lower on every axis.");

  Position counts{1, 1, 1};
  for (int axis = 0; axis < dim; ++axis)
    counts[axis] =
        parameters.has("Cells") ? parameters.counts("Cells", dim)[axis] : std::round(extent[axis] / shortest);
  if (const double n_cells = counts[0] * counts[1] * counts[2] * (dim == 2 ? 2 : 6); n_cells > limits::cells)
    parameters.reject("Cells", "that makes ", n_cells, " cells, past the limit of ", limits::cells, '.');
  std::copy(counts.begin(), counts.end(), intervals.begin());
}

Lattice Lattice::refined(std::int64_t factor) const
{
  Lattice finer = *this;
  for (int axis = 0; axis < dim; ++axis)
    finer.intervals[axis] *= factor;
  return finer;
}

Position Lattice::position(const Index &point) const
{
  Position x{};
  for (int axis = 0; axis < dim; ++axis)
    x[axis] = std::lerp(box.lower[axis], box.upper[axis],
                        static_cast<double>(point[axis]) / static_cast<double>(intervals[axis]));
  return x;
}

std::int64_t Lattice::id(const Index &point) const
{
  return point[0] + (intervals[0] + 1) * (point[1] + (intervals[1] + 1) * point[2]);
}

Mesh Lattice::empty_mesh() const
{
  Mesh mesh;
  mesh.dim = dim;
  mesh.regions = {{box_region}, {{}, {0}}};
  for (const std::string &name : side_names(dim))
  {
    const int index = static_cast<int>(mesh.sides.groups.size());
    mesh.sides.groups.push_back({index + 1, name});
    mesh.sides.members.push_back({index});
  }
  return mesh;
}

Cell Lattice::make_cell(const Simplex &simplex) const
{
  SPLITWAVE_ASSERT(std::ssize(simplex) == dim + 1);
  Cell cell;
  cell.region = 1;
  for (int corner = 0; corner <= dim; ++corner)
  {
    cell.vertices[corner] = id(simplex[corner]);
    cell.corners[corner] = position(simplex[corner]);
  }
  for (int side = 0; side < 2 * dim; ++side)
  {
    const auto is_off = [&](const Index &point) { return point[side / 2] != side % 2 * intervals[side / 2]; };
    if (std::count_if(simplex.begin(), simplex.end(), is_off) == 1)
      cell.sides[std::find_if(simplex.begin(), simplex.end(), is_off) - simplex.begin()] = side + 1;
  }
  sort_vertices(cell, dim);
  return cell;
}

void Lattice::cut_cube(const Index &origin, std::int64_t size, const IsVertex &is_vertex,
                       std::vector<Cell> &cells) const
{
  SPLITWAVE_ASSERT(size > 0);
  const Facet cube{origin, size, dim == 2 ? std::vector{0, 1} : std::vector{0, 1, 2}};
  for (const Simplex &simplex : triangulate(cube, is_vertex))
    cells.push_back(make_cell(simplex));
}
} // namespace splitwave
