#include <splitwave/mesh/validation.h>

#include <splitwave/base/errors.h>
#include <splitwave/mesh/geometry.h>

#include <algorithm>

namespace splitwave
{
void check_volume(const Cell &cell, int dim)
{
  if (!(Geometry(cell, dim).measure > 1e-13 * std::pow(diameter(cell, dim), dim)))
    throw InputError("element ", cell.id, " at ", describe(centre(cell, dim), dim), " has zero ",
                     dim == 2 ? "area" : "volume", ". Remove it, or mesh that place again.");
}

void check_folds(const Mesh &mesh, const Topology &topology)
{
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
  {
    const Geometry geometry(mesh.cells[cell], mesh.dim);
    for (int face = 0; face <= mesh.dim; ++face)
      if (const auto [other, other_face] = topology.across(cell, face);
          other > cell && geometry.barycentric(mesh.cells[other].corners[other_face])[face] > 0)
        throw InputError("elements ", mesh.cells[cell].id, " and ", mesh.cells[other].id, " overlap at ",
                         describe(face_centre(mesh.cells[cell], mesh.dim, face), mesh.dim),
                         ": the mesh folds over. Mesh that place again.");
  }
}

std::optional<Position> find_unjoined_vertices(const Mesh &mesh)
{
  // Sorting along a skew direction brings coincident vertices together, also on a regular grid.
  struct Vertex
  {
    double along;
    std::int64_t id;
    Position position;
    double reach;
  };
  std::vector<Vertex> vertices;
  for (const Cell &cell : mesh.cells)
    for (int face = 0; face <= mesh.dim; ++face)
      for (int corner = 0; corner <= mesh.dim && cell.sides[face] != interior; ++corner)
        if (corner != face)
          vertices.push_back({dot(cell.corners[corner], {0.7548776662, 0.5698402910, 0.3247179572}),
                              cell.vertices[corner], cell.corners[corner],
                              1e-7 * diameter(cell, mesh.dim, face)});
  std::sort(vertices.begin(), vertices.end(),
            [](const Vertex &a, const Vertex &b) { return a.along < b.along; });
  for (auto first = vertices.begin(); first != vertices.end(); ++first)
    for (auto next = first + 1; next != vertices.end() && next->along - first->along <= first->reach; ++next)
      if (next->id != first->id && norm(next->position - first->position) <= first->reach)
        return first->position;
  return std::nullopt;
}
} // namespace splitwave
