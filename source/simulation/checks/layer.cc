#include "simulation/checks/checks.h"

#include "physics/losses/wall_data.h"

#include <splitwave/base/parallel.h>
#include <splitwave/mesh/lattice.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
/// In cells. It is under 1 because the cells of an unstructured mesh vary.
constexpr double least_thickness = 0.8;

/// Of the layer's damping. At the default Reflection, a face behind less returns over a tenth of a wave.
constexpr double least_passed = 0.2;

/// A face on the boundary of the mesh.
struct Wall
{
  const Cell *cell;
  int face;
  Position centre;
  Position normal; ///< Outward, of length 1.
  double measure;

  /// The side of the bounding box that it looks towards along an axis.
  int side(int axis) const { return 2 * axis + (normal[axis] > 0 ? 1 : 0); }

  /// Whether that is its main direction, or nearly so.
  bool looks_along(int axis) const
  {
    return std::abs(normal[axis]) >=
           0.6 * std::max({std::abs(normal[0]), std::abs(normal[1]), std::abs(normal[2])});
  }
};

std::vector<Wall> walls_of(const Mesh &mesh)
{
  std::vector<Wall> walls;
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= mesh.dim; ++face)
      if (cell.sides[face] != interior)
      {
        const Geometry geometry(cell, mesh.dim);
        const Position &inward = geometry.gradients[face];
        walls.push_back({&cell, face, face_centre(cell, mesh.dim, face), -1 / norm(inward) * inward,
                         geometry.face_measure(face)});
      }
  return walls;
}

void check_thickness(const std::vector<Wall> &walls, const Lining &lining, int dim)
{
  std::array<double, 6> measures{}, widths{};
  for (const Wall &wall : walls)
    for (int axis = 0; axis < dim; ++axis)
      if (const int side = wall.side(axis); wall.looks_along(axis) && lining.passed(side, wall.centre) > 0)
      {
        Box box;
        for (int corner = 0; corner <= dim; ++corner)
          box.extend(wall.cell->corners[corner]);
        measures[side] += wall.measure;
        widths[side] += wall.measure * box.extent()[axis];
      }
  parallel::sum_each(measures);
  parallel::sum_each(widths);

  std::vector<std::string> names;
  double thickness = 0, width = 0;
  for (int side = 0; side < 2 * dim; ++side)
    if (lining.thickness(side) * measures[side] < least_thickness * widths[side])
    {
      names.push_back(side_names(dim)[side]);
      if (const double mean = widths[side] / measures[side]; mean > 1.001 * width)
      {
        width = mean;
        thickness = lining.thickness(side);
      }
    }
  if (!names.empty()) // The factor keeps 10, measured as 9.999, from showing as 9.99.
    log::warning("The absorbing layer is thinner than a cell (sides: ", join(names),
                 "), so it reflects. It is ", rounded_down(1.0002 * thickness),
                 " thick, and the cells there are ", rounded_down(1.0002 * width),
                 " wide. Its thickness is a length, not a count of cells: make it ",
                 rounded_down(3.0006 * width), " or more, or refine the mesh there.");
}

/// Whether waves should leave through a wall that the layer hardly covers, if it is on the outer rim.
bool is_bare(const Wall &wall, const Case &run, const Lining &lining, const Drive &drive)
{
  double passed = 0;
  for (int axis = 0; axis < run.dim; ++axis)
  {
    if (wall.looks_along(axis) && lining.thickness(wall.side(axis)) == 0)
      return false;
    passed += std::abs(wall.normal[axis]) * lining.passed(wall.side(axis), wall.centre);
  }
  if (passed >= least_passed || is_driven(*wall.cell, wall.face, run.physics, drive))
    return false;
  const Instance<AnyBoundary> *boundary = run.physics.boundary_on(*wall.cell, wall.face);
  return boundary == nullptr || boundary->model->is_dirichlet() ||
         (!reacts(*boundary->model) &&
          boundary->model->damping_at(wall.centre, {wall.cell->kappa, wall.cell->mass}) == 0);
}

/// Normals are rounded, so that there are few different ones.
Position rounded_normal(const Wall &wall)
{
  const Position whole{std::round(16 * wall.normal[0]), std::round(16 * wall.normal[1]),
                       std::round(16 * wall.normal[2])};
  return 1 / norm(whole) * whole;
}

/// Collective. Keeps the walls that have no mesh beyond them. The others belong to obstacles, which should
/// reflect.
void keep_outermost(std::vector<Wall> &chosen, const std::vector<Wall> &walls, double tolerance,
                    double diagonal)
{
  std::map<Position, std::size_t> directions;
  for (const Wall &wall : chosen)
    directions[rounded_normal(wall)];
  std::vector<Position> here;
  here.reserve(directions.size());
  for (const auto &[normal, index] : directions)
    here.push_back(normal);
  for (const Position &normal : parallel::all_gather(here))
    directions[normal];

  std::vector<double> reach;
  for (auto &[normal, index] : directions)
  {
    index = reach.size();
    double &farthest = reach.emplace_back(-HUGE_VAL);
    for (const Wall &wall : walls)
      farthest = std::max(farthest, dot(normal, wall.centre));
  }
  parallel::max_each(reach);
  std::erase_if(chosen,
                [&](const Wall &wall)
                {
                  const Position normal = rounded_normal(wall);
                  const double from_rounding = norm(normal - wall.normal) * diagonal / 2;
                  return dot(normal, wall.centre) < reach[directions[normal]] - tolerance - from_rounding;
                });
}

void check_rim(const std::vector<Wall> &walls, const Case &run, const Box &bounds, const Lining &lining,
               const Drive &drive)
{
  double thinnest = HUGE_VAL;
  for (int side = 0; side < 2 * run.dim; ++side)
    if (lining.thickness(side) > 0)
      thinnest = std::min(thinnest, lining.thickness(side));
  std::vector<Wall> bare;
  std::copy_if(walls.begin(), walls.end(), std::back_inserter(bare),
               [&](const Wall &wall) { return is_bare(wall, run, lining, drive); });
  keep_outermost(bare, walls, thinnest / 4, norm(bounds.extent()));

  Position first{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const Wall &wall : bare)
    first = std::min(first, wall.centre);
  first = parallel::best(first, std::less<>());
  if (first[0] < HUGE_VAL)
    log::warning("The absorbing layer misses part of the mesh's rim, as at ", describe(first, run.dim),
                 ", so waves reflect there. It lines the bounding box, and not a round or slanted rim. ",
                 "Mesh a box, thicken the layer, or give that boundary the model 'absorbing'.");
}
} // namespace

void check_layer(const Case &run, const Mesh &mesh, const Lining &lining, const Drive &drive)
{
  if (lining.is_empty())
    return;
  const std::vector<Wall> walls = walls_of(mesh);
  check_thickness(walls, lining, mesh.dim);
  check_rim(walls, run, mesh.bounds, lining, drive);
}
} // namespace splitwave
