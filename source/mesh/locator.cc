#include <splitwave/mesh/locator.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#define BOOST_ALLOW_DEPRECATED_HEADERS // Boost.Geometry 1.74 includes some itself.
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace splitwave
{
namespace
{
namespace bg = boost::geometry;
using TreePoint = bg::model::point<double, 3, bg::cs::cartesian>;
using TreeEntry = std::pair<bg::model::box<TreePoint>, int>;

/// How far outside a cell, relative to its size, a point still counts as on its face.
constexpr double on_face = 1e-9;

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
  return {cell, Geometry(mesh.cells[cell], mesh.dim).barycentric(x)};
}
} // namespace

struct Locator::Tree : bg::index::rtree<TreeEntry, bg::index::linear<16>>
{
  using rtree::rtree;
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
  tree().query(bg::index::intersects(to_tree(x)), std::back_inserter(candidates));
  std::vector<Hit> hits;
  for (const auto &[box, cell] : candidates)
    if (const Hit hit = hit_in(mesh, cell, x); depth(hit, mesh.dim) >= -on_face)
      hits.push_back(hit);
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
  const auto is_nearer = [&](const Position &a, const Position &b) { return norm(a - x) < norm(b - x); };
  Position nearest{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= mesh.dim; ++face)
      if (cell.sides[face] != interior)
        nearest = std::min(nearest, nearest_on_face(cell, mesh.dim, face, x), is_nearer);
  return parallel::best(nearest, is_nearer);
}

std::vector<std::vector<Hit>> Locator::share_out(const std::vector<Position> &points,
                                                 const std::string &place) const
{
  std::vector<std::vector<Hit>> hits;
  std::vector<double> n_cells;
  for (const Position &x : points)
  {
    hits.push_back(find(x));
    n_cells.push_back(static_cast<double>(std::count_if(
        hits.back().begin(), hits.back().end(), [&](const Hit &hit) { return hit.cell < mesh.n_owned; })));
  }
  parallel::sum_each(n_cells);
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    if (n_cells[k] == 0)
      throw InputError(place, ": the point ", describe(points[k], mesh.dim),
                       " lies outside the mesh. The nearest point inside is ",
                       describe(nearest_inside(points[k]), mesh.dim), '.');
    for (Hit &hit : hits[k])
      hit.weight = 1 / n_cells[k];
  }
  return hits;
}
} // namespace splitwave
