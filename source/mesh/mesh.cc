#include <splitwave/mesh/mesh.h>

#include <splitwave/base/parallel.h>
#include <splitwave/mesh/geometry.h>

#include <algorithm>

namespace splitwave
{
namespace
{
constexpr int curve_bits = 20;

/// Skilling's transposition (AIP Conf. Proc. 707, 2004): undo each level's turns, then Gray-encode.
std::uint64_t hilbert_index(std::array<std::uint32_t, 3> x, int dim)
{
  for (std::uint32_t bit = 1U << (curve_bits - 1); bit > 1; bit >>= 1)
    for (int axis = 0; axis < dim; ++axis)
    {
      const bool is_set = (x[axis] & bit) != 0;
      const std::uint32_t swapped = is_set ? 0 : (x[0] ^ x[axis]) & (bit - 1);
      x[0] ^= is_set ? bit - 1 : swapped;
      x[axis] ^= swapped;
    }
  std::uint64_t index = 0;
  for (int level = curve_bits - 1; level >= 0; --level)
    for (int axis = 0; axis < dim; ++axis)
      index = index << 1 | ((index ^ x[axis] >> level) & 1);
  return index;
}

Box bounds_of(const std::vector<Cell> &cells, int dim)
{
  Box bounds;
  for (const Cell &cell : cells)
    for (int corner = 0; corner <= dim; ++corner)
      bounds.extend(cell.corners[corner]);
  return bounds;
}
} // namespace

void sort_vertices(Cell &cell, int dim)
{
  for (int k = 1; k <= dim; ++k)
    for (int j = k; j > 0 && cell.vertices[j] < cell.vertices[j - 1]; --j)
    {
      std::swap(cell.vertices[j], cell.vertices[j - 1]);
      std::swap(cell.corners[j], cell.corners[j - 1]);
      std::swap(cell.sides[j], cell.sides[j - 1]);
    }
}

void sort_along_curve(std::vector<Cell> &cells, int dim)
{
  const Box bounds = bounds_of(cells, dim);
  const Position extent = bounds.extent();
  const double scale = ((1 << curve_bits) - 1) / *std::max_element(extent.begin(), extent.end());
  std::vector<std::pair<std::uint64_t, std::size_t>> order;
  order.reserve(cells.size());
  for (const Cell &cell : cells)
  {
    const Position x = scale * (centre(cell, dim) - bounds.lower);
    const auto whole = [&](int axis) { return static_cast<std::uint32_t>(x[axis]); };
    order.emplace_back(hilbert_index({whole(0), whole(1), whole(2)}, dim), order.size());
  }
  std::sort(order.begin(), order.end());
  std::vector<Cell> sorted;
  sorted.reserve(cells.size());
  for (const auto &[index, cell] : order)
    sorted.push_back(cells[cell]);
  cells = std::move(sorted);
}

void complete(Mesh &mesh)
{
  mesh.n_owned = mesh.n_cells();
  mesh.n_global = parallel::count(mesh.cells.size());
  auto id = static_cast<std::int64_t>(parallel::sum_before(mesh.n_owned));
  for (Cell &cell : mesh.cells)
    cell.id = id++;
  const Box here = bounds_of(mesh.cells, mesh.dim);
  for (int axis = 0; axis < 3; ++axis)
  {
    mesh.bounds.lower[axis] = parallel::min(here.lower[axis]);
    mesh.bounds.upper[axis] = parallel::max(here.upper[axis]);
  }
}
} // namespace splitwave
