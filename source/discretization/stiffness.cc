#include <splitwave/discretization/stiffness.h>

#include <splitwave/base/parallel.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>

namespace splitwave
{
using kernels::batch_size;

Stiffness::Stiffness(const Space &space)
    : space(space), layout{space.dim, space.scheme.degree}, matrices(space.dim, space.scheme.degree)
{
  // Larger tiles have a smaller share of ring cells, and smaller ones stay closer to the core.
  const int tile_size = space.dim == 2 ? 256 : 512;
  std::vector<int> slot_of(space.mesh.cells.size(), -1);
  for (const auto &[first, last] :
       {std::pair(0, space.mesh.n_owned), std::pair(space.mesh.n_owned, space.mesh.n_cells())})
    for (int start = first; start < last; start += tile_size)
      add_tile(start, std::min(start + tile_size, last), slot_of);

  geometry.resize(cells.size() * layout.geometry_rows());
  for (std::size_t slot = 0; slot < cells.size(); ++slot)
    add_geometry(slot, cells[slot]);
  for (const Span &span : spans)
    scratch.resize(std::max<std::size_t>(scratch.size(), layout.scratch_size(span.n_batches)));
  result.resize(space.offset(tile_size));
}

void Stiffness::add_tile(int first, int last, std::vector<int> &slot_of)
{
  const std::size_t start = cells.size();
  const auto add_slot = [&](int cell)
  {
    slot_of[cell] = static_cast<int>(cells.size() - start);
    cells.push_back(cell);
  };
  const auto pad = [&]
  {
    while (cells.size() % batch_size != 0)
      cells.push_back(first);
    partners.resize(cells.size() * layout.n_faces(), layout.face_offset(-1, 0));
  };
  for (int cell = first; cell < last; ++cell)
    add_slot(cell);
  pad();

  for (int cell = first; cell < last; ++cell)
    for (int face = 0; face < layout.n_faces(); ++face)
      if (const auto [other, other_face] = space.topology.across(cell, face); other >= 0)
      {
        if (slot_of[other] < 0)
          add_slot(other);
        const std::size_t slot = start + slot_of[cell];
        partners[(slot / batch_size * layout.n_faces() + face) * batch_size + slot % batch_size] =
            layout.face_offset(slot_of[other], other_face);
      }
  pad();
  for (std::size_t slot = start; slot < cells.size(); ++slot)
    slot_of[cells[slot]] = -1;
  spans.push_back({first, last, start / batch_size, static_cast<int>((cells.size() - start) / batch_size)});
}

void Stiffness::add_geometry(std::size_t slot, int cell)
{
  const auto at = [&](int row) -> double &
  { return geometry[(slot / batch_size * layout.geometry_rows() + row) * batch_size + slot % batch_size]; };
  const Geometry map(space.mesh.cells[cell], space.dim);
  at(layout.scale()) = space.scale(cell);
  for (int a = 0; a < space.dim; ++a)
    for (int b = 0; b <= a; ++b)
      at(layout.metric(a, b)) =
          space.mesh.cells[cell].kappa * map.measure * dot(map.gradients[a + 1], map.gradients[b + 1]);
  for (int face = 0; face < layout.n_faces(); ++face)
  {
    at(layout.weight(face)) = -space.dim * space.weight(cell, face);
    at(layout.penalty(face)) = space.penalty(cell, face) * map.face_measure(face);
  }
}

double *Stiffness::product(const Span &span, const Field &x, const kernels::Wanted &wanted) const
{
  const std::size_t slot = span.first_batch * batch_size;
  const kernels::Tile tile{span.last - span.first,
                           &span == &spans.back() ? 0 : (&span + 1)->n_batches,
                           span.n_batches,
                           &cells[slot],
                           &geometry[slot * layout.geometry_rows()],
                           &partners[slot * layout.n_faces()]};
  kernels::tile_product(layout, {matrices.derivatives.data(), matrices.traces.data()}, tile, x.data(), wanted,
                        scratch.data(), result.data());
  return result.data();
}

double Stiffness::energy_product(const Field &x) const
{
  double sum = 0;
  for_each_tile(x, space.mesh.n_owned,
                [&](int first, int last, const double *negated)
                { sum -= kernels::dot(space.offset(last - first), negated, &x[space.offset(first)]); });
  return parallel::sum(sum);
}
} // namespace splitwave
