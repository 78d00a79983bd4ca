#include <splitwave/output/snapshots.h>

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/output/file.h>

#include "output/collection.h"

#include <functional>
#include <iomanip>

namespace splitwave
{
namespace
{
/// Barycentric coordinates times the degree.
using Node = std::array<int, 4>;

/// VTK's order: the corners, the edges' inner nodes, the faces' and the cell's, the last two in this order
/// again.
void add_nodes(const std::vector<int> &corners, int order, Node base, std::vector<Node> &nodes)
{
  if (order <= 0)
  {
    nodes.insert(nodes.end(), order == 0 ? 1 : 0, base);
    return;
  }
  for (const int corner : corners)
    nodes.emplace_back(base)[corner] += order;
  constexpr std::array<std::pair<int, int>, 6> edges{{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
  for (const auto &[from, to] : std::span(edges).first(corners.size() == 3 ? 3 : 6))
    for (int k = 1; k < order; ++k)
    {
      nodes.emplace_back(base)[corners[from]] += order - k;
      nodes.back()[corners[to]] += k;
    }
  std::vector<std::vector<int>> insides{corners};
  if (corners.size() == 4)
    insides.insert(insides.begin(), {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}});
  for (const std::vector<int> &inside : insides)
  {
    Node inner = base;
    for (const int corner : inside)
      ++inner[corner];
    add_nodes(inside, order - static_cast<int>(inside.size()), inner, nodes);
  }
}

/// A mirrored cell is shown with two corners swapped, so that VTK finds its volume positive.
std::vector<Barycentric> lagrange_nodes(int dim, int degree, bool is_mirrored)
{
  std::vector<Node> nodes;
  add_nodes(dim == 2 ? std::vector{0, 1, 2} : std::vector{0, 1, 2, 3}, degree, {}, nodes);
  std::vector<Barycentric> points(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    for (int corner = 0; corner <= dim; ++corner)
      points[k][is_mirrored && corner < 2 ? 1 - corner : corner] = 1.0 * nodes[k][corner] / degree;
  return points;
}

std::uint8_t vtk_type(int dim, int degree)
{
  constexpr std::array<std::uint8_t, 3> triangles{5, 22, 69}, tetrahedra{10, 24, 71};
  return (dim == 2 ? triangles : tetrahedra)[std::min(degree, 3) - 1];
}

/// The arrays of a rank's piece. Each is made only when it is written.
class Piece
{
public:
  Piece(const Space &space, const State &state) : space(space)
  {
    for (const bool mirrored : {false, true})
      tables[mirrored] =
          space.basis.tabulate(nodes[mirrored] = lagrange_nodes(space.dim, space.scheme.degree, mirrored));
    for (const Cell &cell : space.mesh.owned())
      is_mirrored.push_back(Geometry(cell, space.dim).is_mirrored);

    const auto cell_of = [&](int cell) -> const Cell & { return space.mesh.cells[cell]; };
    const int n = space.n;
    add("PointData", "u", "Float64", n,
        [this, &state](int cell, int node) { return value(state.u, cell, node); });
    add("PointData", "v", "Float64", n,
        [this, &state](int cell, int node) { return value(state.v, cell, node); });
    if (!space.mass.is_identity())
      add("PointData", "speed", "Float64", n, [this](int cell, int node) { return speed(cell, node); });
    add("CellData", "material", "Int32", 1, [=, this](int cell, int) { return group_number(cell_of(cell)); });
    add("CellData", "subdomain", "Int32", 1, [=](int cell, int) { return cell_of(cell).subdomain; });
    add("CellData", "kappa", "Float64", 1, [=](int cell, int) { return cell_of(cell).kappa; });
    add("CellData", "speed", "Float64", 1, [=, &space](int cell, int)
        { return std::sqrt(cell_of(cell).kappa / (cell_of(cell).mass * space.mass.mean_ratio(cell))); });
    add("Points", "points", "Float64", n,
        [=, this](int cell, int node) { return point_at(cell_of(cell), nodes[is_mirrored[cell]][node]); });
    add("Cells", "connectivity", "Int32", n, [=](int cell, int node) { return cell * n + node; });
    add("Cells", "offsets", "Int32", 1, [=](int cell, int) { return (cell + 1) * n; });
    add("Cells", "types", "UInt8", 1,
        [&space](int, int) { return vtk_type(space.dim, space.scheme.degree); });
  }

  void write(const std::filesystem::path &path) const
  {
    const File file(path, File::Mode::create);
    file.append(text(vtk_opening("UnstructuredGrid"), "<UnstructuredGrid>\n<Piece NumberOfPoints=\"",
                     space.n_owned_values(), "\" NumberOfCells=\"", space.mesh.n_owned, "\">\n",
                     list_arrays(""), "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_"));
    for (const Array &array : arrays)
    {
      file.append(bytes_of<std::uint64_t>({&array.n_bytes, 1}));
      array.append_to(file);
    }
    file.append("\n</AppendedData>\n</VTKFile>\n");
  }

  std::string index(const std::vector<std::string> &pieces) const
  {
    std::string xml =
        text(vtk_opening("PUnstructuredGrid"), "<PUnstructuredGrid GhostLevel=\"0\">\n", list_arrays("P"));
    for (const std::string &piece : pieces)
      xml += text("<Piece Source=\"", piece, "\"/>\n");
    return xml + "</PUnstructuredGrid>\n</VTKFile>\n";
  }

private:
  struct Array
  {
    std::string section;
    std::string attributes;
    std::uint64_t n_bytes;
    std::function<void(const File &)> append_to;
  };

  template <class Entry>
  void add(const std::string &section, const char *name, const char *type, int per_cell, const Entry &entry)
  {
    using Value = decltype(entry(0, 0));
    const int n_cells = space.mesh.n_owned;
    arrays.push_back({section,
                      text("type=\"", type, "\" Name=\"", name,
                           section == "Points" ? "\" NumberOfComponents=\"3\"" : "\""),
                      sizeof(Value) * per_cell * n_cells, [=](const File &file)
                      {
                        std::vector<Value> values;
                        values.reserve(static_cast<std::size_t>(per_cell) * n_cells);
                        for (int cell = 0; cell < n_cells; ++cell)
                          for (int k = 0; k < per_cell; ++k)
                            values.push_back(entry(cell, k));
                        file.append(bytes_of<Value>(values));
                      }});
  }

  /// With the prefix "P" for the index of the pieces, which has neither data nor cells.
  std::string list_arrays(const std::string &prefix) const
  {
    std::string xml;
    std::uint64_t offset = 0;
    for (const std::string section : {"PointData", "CellData", "Points", "Cells"})
    {
      if (section == "Cells" && !prefix.empty())
        break;
      xml += text('<', prefix, section, section == "PointData" ? " Scalars=\"u\">\n" : ">\n");
      for (const Array &array : arrays)
        if (array.section == section)
        {
          xml += text('<', prefix, "DataArray ", array.attributes,
                      prefix.empty() ? text(" format=\"appended\" offset=\"", offset, '"') : "", "/>\n");
          offset += sizeof(array.n_bytes) + array.n_bytes;
        }
      xml += text("</", prefix, section, ">\n");
    }
    return xml;
  }

  double value(const Field &field, int cell, int node) const
  {
    const double *basis = &tables[is_mirrored[cell]][node * space.n];
    return space.scale(cell) * std::inner_product(basis, basis + space.n, &field[space.offset(cell)], 0.0);
  }

  double speed(int cell, int node) const
  {
    const Cell &here = space.mesh.cells[cell];
    return std::sqrt(here.kappa /
                     (here.mass * space.mass.ratio_at(cell, point_at(here, nodes[is_mirrored[cell]][node]))));
  }

  int group_number(const Cell &cell) const
  {
    const std::vector<int> &groups = space.mesh.regions.members[cell.region];
    return groups.empty() ? 0 : space.mesh.regions.groups[groups.front()].number;
  }

  const Space &space;
  std::array<std::vector<Barycentric>, 2> nodes;
  std::array<std::vector<double>, 2> tables;
  std::vector<bool> is_mirrored;
  std::vector<Array> arrays;
};
} // namespace

Snapshot write_snapshot(OutputDirectory &directory, std::size_t number, double time, const Space &space,
                        const State &state)
{
  const std::string stem = text(files::snapshot_prefix, std::setfill('0'), std::setw(5), number);
  std::vector<std::string> pieces(parallel::size());
  for (int rank = 0; rank < parallel::size(); ++rank)
    directory.claim(pieces[rank] = text(stem, parallel::size() > 1 ? text('-', rank) : "", ".vtu"));
  parallel::barrier();

  const Piece piece(space, state);
  piece.write(directory.path / pieces[parallel::rank()]);
  if (parallel::size() == 1)
    return {time, pieces.front()};
  parallel::barrier();
  directory.write(stem + ".pvtu", piece.index(pieces));
  return {time, stem + ".pvtu"};
}
} // namespace splitwave
