#include "discretization/batched_stiffness.h"

#include <splitwave/base/errors.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
namespace
{
template <class Real>
kernels::SwipReference<Real> reference_of(const Space &space)
{
  const BasisMatrices matrices(space.dim, space.scheme.degree);
  return {{space.dim, space.scheme.degree}, {matrices.derivatives.data(), matrices.traces.data()}};
}

/// A power of two, near the geometric mean of a quantity over the rank's cells.
template <class Quantity>
double typical(const Space &space, const Quantity &quantity)
{
  double exponents = 0;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    exponents += std::ilogb(quantity(cell));
  return std::exp2(std::round(exponents / std::max(1, space.mesh.n_cells())));
}
} // namespace

template <class Real>
BatchedStiffness<Real>::BatchedStiffness(const Space &space, std::span<const int> kinds)
    : space(space), batches(space, Row::width, kinds), reference(reference_of<Real>(space)),
      schedule(batches), own_duties(duties_up_to(batches.n_owned())),
      all_duties(duties_up_to(batches.size())),
      geometry(batches, [&](int) { return reference.n_geometry_rows(); }),
      partners(partner_start(batches.size())),
      gradients(static_cast<std::size_t>(schedule.n_gradient_rooms) * reference.n_gradient_rows()),
      faces((schedule.n_face_rooms + std::size_t{1}) * reference.n_face_rows()),
      scratch(reference.n_scratch_rows()), values(space.n), product(space.n), spare_cell(2 * space.n)
{
  if (faces.size() * kernels::Chunks<Real>::per_row > UINT32_MAX)
    throw InputError("One rank cannot hold ", space.mesh.n_cells(), " cells in this order. Use more ranks.");
  typical_scale = typical(space, [&](int cell) { return space.scale(cell); });
  typical_conductance =
      typical(space,
              [&](int cell)
              {
                const Cell &here = space.mesh.cells[cell];
                return here.kappa * (space.dim == 3 ? norm(here.corners[1] - here.corners[0]) : 1);
              });
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (batches.place(cell).batch != Batches::left_out)
      describe(cell);
}

template <class Real>
void BatchedStiffness<Real>::describe(int cell)
{
  const kernels::TileLayout &layout = reference.layout;
  const Batches::Place place = batches.place(cell);
  const auto set = [&](int row, double value)
  { geometry(place, reference.geometry_row(row)) = static_cast<Real>(value); };

  const Geometry map(space.mesh.cells[cell], space.dim);
  const double weight = space.mesh.cells[cell].kappa * map.measure / typical_conductance;
  for (int a = 0; a < space.dim; ++a)
    for (int b = 0; b <= a; ++b)
      set(layout.metric(a, b), weight * dot(map.gradients[a + 1], map.gradients[b + 1]));
  for (int face = 0; face < layout.n_faces(); ++face)
  {
    set(layout.weight(face), -space.dim * space.weight(cell, face));
    set(layout.penalty(face), space.penalty(cell, face) * map.face_measure(face) / typical_conductance);
    const auto [other, other_face] = space.topology.across(cell, face);
    if (other < 0 || batches.place(other).batch == Batches::left_out)
      continue;
    const auto [batch, lane] = batches.place(other);
    partners[partner_start(place.batch) + face * Row::width + place.lane] = static_cast<std::uint32_t>(
        kernels::Chunks<Real>::index(face_start(batch) + other_face * reference.face_stride, lane));
  }
}

template <class Real>
std::vector<Duty> BatchedStiffness<Real>::duties_up_to(int n_batches) const
{
  std::vector<Duty> duties(batches.size());
  for (int batch = 0; batch < n_batches; ++batch)
    put_on_duty(batches, batch, duties);
  return duties;
}

template <class Real>
double BatchedStiffness<Real>::magnitude(const Field &field) const
{
  return sizeof(Real) < sizeof(double) ? kernels::norm(field) * typical_scale : 1;
}

template <class Real>
void BatchedStiffness<Real>::gather(int batch, const Field &field, double factor, Row *to) const
{
  std::array<const double *, Row::width> starts;
  std::array<double, Row::width> factors;
  const std::span<const int> cells = batches.cells(batch);
  for (std::size_t lane = 0; lane < starts.size(); ++lane)
  {
    starts[lane] = lane < cells.size() ? &field[space.offset(cells[lane])] : spare_cell.data();
    factors[lane] = lane < cells.size() ? factor * space.scale(cells[lane]) : 0;
  }
  arithmetic.gather(space.n, starts.data(), factors.data(), to);
}

template <class Real>
template <class Factor>
void BatchedStiffness<Real>::scatter_with(int batch, const Row *from, const Factor &factor,
                                          Field &field) const
{
  std::array<double *, Row::width> starts;
  std::array<double, Row::width> factors;
  const std::span<const int> cells = batches.cells(batch);
  for (std::size_t lane = 0; lane < starts.size(); ++lane)
  {
    starts[lane] = lane < cells.size() ? &field[space.offset(cells[lane])] : &spare_cell[space.n];
    factors[lane] = lane < cells.size() ? factor(space.scale(cells[lane])) : 0;
  }
  arithmetic.scatter(space.n, from, factors.data(), starts.data());
}

template <class Real>
void BatchedStiffness<Real>::scatter(int batch, const Row *from, double factor, Field &field) const
{
  scatter_with(batch, from, [factor](double scale) { return factor / scale; }, field);
}

template <class Real>
void BatchedStiffness<Real>::scatter_tested(int batch, const Row *from, double factor, Field &field) const
{
  scatter_with(batch, from, [factor](double scale) { return factor * scale; }, field);
}

template <class Real>
template <class Take>
void BatchedStiffness<Real>::sweep_field(const Field &x, std::span<const Duty> duties, const Take &take) const
{
  Unit unit;
  unit.admit(magnitude(x), [](double) {});
  const auto gathered = [&](int batch)
  {
    gather(batch, x, 1 / unit.size(), values.data());
    return values.data();
  };
  sweep(duties, gathered, nullptr,
        [&](int batch, const Row *rows, Row *) { take(batch, rows, unit.size()); });
}

template <class Real>
void BatchedStiffness<Real>::negated_product(const Field &x, int n_cells, Field &y) const
{
  sweep_field(x, n_cells > space.mesh.n_owned ? all_duties : own_duties,
              [&](int batch, const Row *rows, double unit)
              { scatter_tested(batch, rows, -unit * typical_conductance, y); });
}

template <class Real>
double BatchedStiffness<Real>::local_energy_product(const Field &x) const
{
  double sum = 0;
  sweep_field(x, own_duties,
              [&](int batch, const Row *rows, double unit)
              {
                int lane = 0;
                for (const int cell : batches.cells(batch))
                {
                  double in_cell = 0;
                  for (int i = 0; i < space.n; ++i)
                    in_cell += x[space.offset(cell) + i] * rows[i][lane];
                  sum += in_cell * space.scale(cell) * unit * typical_conductance;
                  ++lane;
                }
              });
  return sum;
}

template class BatchedStiffness<float>;
template class BatchedStiffness<double>;
} // namespace splitwave
