#include <splitwave/mesh/locator.h>

#include "wall.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include "base/assertion.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost.Geometry 1.74 includes some itself.
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <iomanip>

namespace splitwave
{
namespace
{
namespace bg = boost::geometry;
using TreePoint = bg::model::point<double, 3, bg::cs::cartesian>;
using TreeEntry = std::pair<bg::model::box<TreePoint>, int>;
using CellTree = bg::index::rtree<TreeEntry, bg::index::linear<16>>;

/// How far outside a cell, relative to its size, a point still counts as on its face.
constexpr double on_face = 1e-9;

/// How far rounding alone may have moved a point. In map coordinates that is more than `on_face` of a cell.
double rounding(const Position &x)
{
  return 1e-15 * norm(x);
}

TreePoint to_tree(const Position &x)
{
  return {x[0], x[1], x[2]};
}

double depth(const Hit &hit, int dim)
{
  return *std::min_element(hit.lambda.begin(), hit.lambda.begin() + dim + 1);
}

Hit hit_in(const Mesh &mesh, int cell, const Position &x)
{
  SPLITWAVE_ASSERT(is_index(cell, mesh.n_cells()));
  return {cell, Geometry(mesh.cells[cell], mesh.dim).barycentric(x)};
}

bg::model::box<TreePoint> cube_around(const Position &x, double reach)
{
  const Position diagonal{reach, reach, reach};
  return {to_tree(x - diagonal), to_tree(x + diagonal)};
}

/// With all the digits that a person would have typed.
std::string describe_fully(const Position &x, int dim)
{
  return text(std::setprecision(15), '(', x[0], ", ", x[1],
              dim == 3 ? text(std::setprecision(15), ", ", x[2]) : "", ')');
}

/// The rank's own boundary faces that may come within `reach` of x.
std::vector<Wall> walls_near(const Mesh &mesh, const CellTree &tree, const Position &x, double reach)
{
  std::vector<TreeEntry> candidates;
  tree.query(bg::index::intersects(cube_around(x, reach)), std::back_inserter(candidates));
  std::vector<Wall> walls;
  for (const auto &[box, cell] : candidates)
    for (int face = 0; face <= mesh.dim; ++face)
      if (cell < mesh.n_owned && mesh.cells[cell].sides[face] != interior)
        walls.push_back({mesh.cells[cell], mesh.dim, face});
  return walls;
}

/// Collective.
Wall nearest_wall(const Mesh &mesh, const CellTree &tree, const Position &x)
{
  struct Candidate
  {
    double distance = HUGE_VAL;
    Wall wall;
  };
  const auto is_nearer = [](const Candidate &a, const Candidate &b)
  {
    return std::tie(a.distance, a.wall.cell.id, a.wall.face) <
           std::tie(b.distance, b.wall.cell.id, b.wall.face);
  };
  Candidate nearest;
  double reach = 1e-4 * norm(mesh.bounds.extent());
  do
  {
    reach *= 4;
    for (const Wall &wall : walls_near(mesh, tree, x, reach))
      nearest = std::min(nearest, Candidate{norm(wall.nearest(x) - x), wall}, is_nearer);
    nearest = parallel::best(nearest, is_nearer);
  } while (nearest.distance > reach); // A face within the reach is nearer than all that were not met.
  return nearest.wall;
}

/// Collective. The point of the boundary that stands for x, if x is on the wall up to its curvature.
std::optional<Position> moved_onto_wall(const Mesh &mesh, const CellTree &tree, const Position &x)
{
  const Wall wall = nearest_wall(mesh, tree, x);
  const std::vector<Wall> around = parallel::all_gather(walls_near(mesh, tree, wall.centre(), wall.size()));
  if (norm(wall.nearest(x) - x) <= wall.tolerance(around))
    return wall.nearest(x);
  return std::nullopt;
}
} // namespace

struct Locator::Tree : CellTree
{
  using CellTree::CellTree;
};

Locator::Locator(const Mesh &mesh) : mesh(mesh) {}

Locator::~Locator() = default;

const Locator::Tree &Locator::tree() const
{
  if (built_tree)
    return *built_tree;
  std::vector<TreeEntry> entries;
  entries.reserve(mesh.cells.size());
  for (const Cell &cell : mesh.cells)
  {
    Box box;
    for (int corner = 0; corner <= mesh.dim; ++corner)
      box.extend(cell.corners[corner]);
    const Position margin = 4 * on_face * box.extent();
    entries.push_back(
        {{to_tree(box.lower - margin), to_tree(box.upper + margin)}, static_cast<int>(entries.size())});
  }
  built_tree = std::make_unique<Tree>(entries);
  return *built_tree;
}

std::vector<Hit> Locator::find(const Position &x) const
{
  std::vector<TreeEntry> candidates;
  tree().query(bg::index::intersects(cube_around(x, rounding(x))), std::back_inserter(candidates));
  std::vector<Hit> hits;
  for (const auto &[box, cell] : candidates)
  {
    const Geometry geometry(mesh.cells[cell], mesh.dim);
    const Hit hit{cell, geometry.barycentric(x)};
    bool holds = true;
    for (int face = 0; face <= mesh.dim; ++face)
      holds = holds && hit.lambda[face] >= -std::max(on_face, rounding(x) * norm(geometry.gradients[face]));
    if (holds)
      hits.push_back(hit);
  }
  return hits;
}

Hit Locator::find_nearest(const Position &x, int guess) const
{
  Hit best = hit_in(mesh, guess, x);
  if (depth(best, mesh.dim) >= 0)
    return best;
  if (const std::vector<Hit> hits = find(x); !hits.empty())
    return hits.front();
  std::vector<TreeEntry> candidates;
  tree().query(bg::index::nearest(to_tree(x), 16), std::back_inserter(candidates));
  for (const auto &[box, cell] : candidates)
    if (const Hit hit = hit_in(mesh, cell, x); depth(hit, mesh.dim) > depth(best, mesh.dim))
      best = hit;
  return best;
}

Position Locator::nearest_inside(const Position &x) const
{
  const Wall wall = nearest_wall(mesh, tree(), x);
  return wall.rounded(wall.nearest(x));
}

std::vector<std::vector<Hit>> Locator::share_out(const std::vector<Position> &points,
                                                 const std::string &place) const
{
  const auto count_own = [&](const std::vector<Hit> &found)
  {
    return static_cast<double>(
        std::count_if(found.begin(), found.end(), [&](const Hit &hit) { return hit.cell < mesh.n_owned; }));
  };
  std::vector<std::vector<Hit>> hits;
  std::vector<double> n_cells;
  for (const Position &x : points)
  {
    if (!std::isfinite(norm(x)))
      throw InputError(place, ": the point ", describe(x, mesh.dim), " lies far outside the mesh.");
    hits.push_back(find(x));
    n_cells.push_back(count_own(hits.back()));
  }
  parallel::sum_each(n_cells);
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    const Position &x = points[k];
    if (n_cells[k] == 0)
      if (const std::optional<Position> moved = moved_onto_wall(mesh, tree(), x))
      {
        hits[k] = find(*moved);
        n_cells[k] = parallel::sum(count_own(hits[k]));
      }
    if (n_cells[k] == 0)
      throw InputError(place, ": the point ", describe_fully(x, mesh.dim),
                       " lies outside the mesh. The nearest point inside is ",
                       describe_fully(nearest_inside(x), mesh.dim), '.');
    for (Hit &hit : hits[k])
      hit.weight = 1 / n_cells[k];
  }
  return hits;
}
} // namespace splitwave
