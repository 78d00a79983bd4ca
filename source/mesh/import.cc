#include <splitwave/mesh/import.h>

#include "overlap.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>
#include <splitwave/mesh/geometry.h>
#include <splitwave/mesh/validation.h>

#include <algorithm>
#include <set>

namespace splitwave
{
namespace
{
using gmsh_files::Contents;
using gmsh_files::ElementBlock;

/// Hands out a label for each set of groups of one dimension.
class Labeller
{
public:
  Labeller(const Contents &contents, int dim)
  {
    for (const auto &[key, name] : contents.group_names)
      if (key.first == dim)
      {
        index_of[key.second] = static_cast<int>(labels.groups.size());
        labels.groups.push_back({key.second, decode(name)});
      }
  }

  int label(const std::vector<int> &group_numbers)
  {
    std::set<int> members;
    for (const int number : group_numbers)
      members.insert(index_of.at(number));
    return label(members);
  }

  int merge(int a, int b)
  {
    std::set<int> members(labels.members[a].begin(), labels.members[a].end());
    members.insert(labels.members[b].begin(), labels.members[b].end());
    return label(members);
  }

  Labels labels;

private:
  int label(const std::set<int> &members)
  {
    const auto [entry, is_new] = known.try_emplace(members, static_cast<int>(labels.members.size()));
    if (is_new)
      labels.members.emplace_back(members.begin(), members.end());
    return entry->second;
  }

  std::map<int, int> index_of;
  std::map<std::set<int>, int> known{{{}, 0}};
};

class Importer
{
public:
  Importer(const Contents &contents, const std::string &file) : contents(contents), file(file)
  {
    positions.reserve(contents.node_tags.size());
    for (std::size_t k = 0; k < contents.node_tags.size(); ++k)
      std::copy_n(&contents.coordinates[3 * k], 3, positions[contents.node_tags[k]].begin());
    mesh.dim = 0;
    for (const ElementBlock &block : contents.blocks)
      mesh.dim = std::max(mesh.dim, block.dim);
    if (mesh.dim < 2)
      throw InputError(
          "it holds no triangles or tetrahedra. Gmsh saves only the elements in physical groups, "
          "so add a Physical Surface or Volume.");
  }

  Mesh run()
  {
    Labeller regions(contents, mesh.dim);
    for (const ElementBlock &block : contents.blocks)
      if (block.dim == mesh.dim)
        add_cells(block, regions.label(block.groups));
    if (mesh.dim == 2)
      flatten();
    for (const Cell &cell : mesh.cells)
      check_volume(cell, mesh.dim);
    merge_repeated_cells(regions);
    mesh.regions = regions.labels;

    sort_along_curve(mesh.cells, mesh.dim);
    const Topology topology(mesh.cells, mesh.dim);
    check_folds(mesh, topology);
    label_sides(topology);
    report();
    return std::move(mesh);
  }

private:
  const Position &position(std::size_t node) const
  {
    const auto entry = positions.find(node);
    if (entry == positions.end() || !std::isfinite(norm(entry->second)))
      throw InputError("node ", node, " has no finite position. Export the mesh again.");
    return entry->second;
  }

  void add_cell(std::size_t tag, int region, const std::array<std::size_t, 4> &nodes)
  {
    Cell &cell = mesh.cells.emplace_back();
    cell.id = static_cast<std::int64_t>(tag);
    cell.region = region;
    for (int corner = 0; corner <= mesh.dim; ++corner)
    {
      cell.vertices[corner] = static_cast<std::int64_t>(nodes[corner]);
      cell.corners[corner] = position(nodes[corner]);
    }
    sort_vertices(cell, mesh.dim);
  }

  /// Cuts along the diagonal that leaves the larger smallest half, which is inside also if it is not convex.
  void add_quadrilateral(std::size_t tag, int region, const std::size_t *nodes)
  {
    const auto x = [&](int k) { return position(nodes[k % 4]); };
    const Position normal = cross(x(2) - x(0), x(3) - x(1));
    const auto half_at = [&](int k) { return dot(normal, cross(x(k + 1) - x(k), x(k + 3) - x(k))); };
    const int from =
        std::min(half_at(1), half_at(3)) >= (1 - 1e-9) * std::min(half_at(0), half_at(2)) ? 0 : 1;
    add_cell(tag, region, {nodes[from], nodes[from + 1], nodes[from + 2]});
    add_cell(tag, region, {nodes[from], nodes[from + 2], nodes[(from + 3) % 4]});
    ++n_quadrilaterals;
  }

  void add_cells(const ElementBlock &block, int region)
  {
    for (std::size_t k = 0; k < block.tags.size(); ++k)
    {
      const std::size_t *nodes = &block.nodes.at(k * block.n_nodes);
      if (block.n_corners == mesh.dim + 1)
        add_cell(block.tags[k], region, {nodes[0], nodes[1], nodes[2], nodes[mesh.dim]});
      else if (mesh.dim == 2 && block.n_corners == 4)
        add_quadrilateral(block.tags[k], region, nodes);
      else
        throw InputError("element ", block.tags[k], " at ", describe(position(nodes[0]), mesh.dim),
                         " is of type ", quote(block.type),
                         ". Only triangles, quadrilaterals and tetrahedra are supported: ",
                         "mesh again without Recombine.");
      n_curved += block.n_nodes > block.n_corners ? 1 : 0;
    }
  }

  void flatten()
  {
    Box box;
    for (const Cell &cell : mesh.cells)
      box.extend(cell.corners[0]);
    const double height = mesh.cells.front().corners[0][2];
    for (Cell &cell : mesh.cells)
    {
      const double slack = 1e-9 * (norm(box.extent()) + diameter(cell, 2));
      for (int corner = 0; corner < 3; ++corner)
      {
        if (std::abs(cell.corners[corner][2] - height) > slack)
          throw InputError(
              "element ", cell.id, " reaches ", describe(cell.corners[corner], 3),
              ", off the plane z = ", height, ". A curved or tilted surface is not supported: ",
              "turn it parallel to the xy plane, or mesh the volume (gmsh -3, with a Physical Volume).");
        cell.corners[corner][2] = 0;
      }
    }
  }

  /// Version 2 files list a cell once for each of its groups.
  void merge_repeated_cells(Labeller &regions)
  {
    std::sort(mesh.cells.begin(), mesh.cells.end(),
              [](const Cell &a, const Cell &b) { return a.vertices < b.vertices; });
    std::size_t kept = 0;
    for (const Cell &cell : mesh.cells)
      if (kept > 0 && mesh.cells[kept - 1].vertices == cell.vertices)
        mesh.cells[kept - 1].region = regions.merge(mesh.cells[kept - 1].region, cell.region);
      else
        mesh.cells[kept++] = cell;
    mesh.cells.resize(kept);
  }

  void label_sides(const Topology &topology)
  {
    Labeller sides(contents, mesh.dim - 1);
    std::map<FaceKey, int> tagged;
    for (const ElementBlock &block : contents.blocks)
    {
      if (block.dim != mesh.dim - 1 || block.n_corners != mesh.dim)
        continue;
      const int label = sides.label(block.groups);
      for (std::size_t k = 0; k < block.tags.size(); ++k)
      {
        Cell face;
        std::copy_n(&block.nodes.at(k * block.n_nodes), mesh.dim, face.vertices.begin());
        sort_vertices(face, mesh.dim - 1);
        int &known = tagged[face_key(face, mesh.dim, mesh.dim)];
        known = sides.merge(known, label);
      }
    }
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face <= mesh.dim; ++face)
        if (topology.across(cell, face).cell < 0)
          mesh.cells[cell].sides[face] = tagged[face_key(mesh.cells[cell], mesh.dim, face)];
    mesh.sides = sides.labels;
  }

  void report() const
  {
    if (n_quadrilaterals > 0)
      log::info(file, ": ", n_quadrilaterals, " quadrilaterals are cut in two.");
    if (n_curved > 0)
      log::info(file, ": ", n_curved, " cells of second or higher order are straightened.");
    if (contents.is_periodic)
      log::info(file, ": periodic links are ignored, so those sides are ordinary boundaries.");
    const Contacts contacts = find_contacts(mesh);
    if (contacts.overlap)
      log::warning(file, ": cells overlap at ", describe(*contacts.overlap, mesh.dim),
                   ", so two parts lie on top of each other and no wave passes between them. ",
                   "Join them in Gmsh with BooleanFragments, or cut one out of the other.");
    else if (const std::optional<Position> place = find_unjoined_vertices(mesh))
      log::warning(file, ": two nodes coincide at ", describe(*place, mesh.dim),
                   ", so the cells there are not joined and waves will reflect. Unless a wall is meant, ",
                   "merge them in Gmsh with Coherence or BooleanFragments.");
    else if (contacts.touch)
      log::warning(file, ": cells touch at ", describe(*contacts.touch, mesh.dim),
                   " but are not joined, so waves will reflect. Unless a wall is meant, ",
                   "join the parts in Gmsh with BooleanFragments.");
  }

  const Contents &contents;
  std::string file;
  std::unordered_map<std::size_t, Position> positions;
  Mesh mesh;
  std::size_t n_quadrilaterals = 0;
  std::size_t n_curved = 0;
};
} // namespace

Mesh import_mesh(const Contents &contents, const std::string &file)
{
  return Importer(contents, file).run();
}
} // namespace splitwave
