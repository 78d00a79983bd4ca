#include "discretization/layer_filters.h"

#include "discretization/batch_blocks.h"
#include "discretization/loss_filters.h"

#include <splitwave/kernels/block_matrix.h>

#include <numeric>

namespace splitwave
{
namespace
{
/// The matrices that evaluate polynomials at a rule's points, and that project back.
template <class Real>
std::pair<kernels::SparseMatrix<Real>, kernels::SparseMatrix<Real>> to_and_from(const Rule &rule,
                                                                                const Basis &basis)
{
  std::vector<double> table = basis.tabulate(rule.points);
  const kernels::MatrixEntries::Block block{table.data(), rule.size(), basis.size()};
  const kernels::SparseMatrix<Real> evaluation(kernels::MatrixEntries().add(0, 0, block));
  for (std::size_t k = 0; k < table.size(); ++k)
    table[k] *= rule.weights[k / basis.size()];
  return {evaluation, kernels::SparseMatrix<Real>(kernels::MatrixEntries().add_transposed(0, 0, block))};
}

double root_conductance(const Cell &cell, int dim, double unit)
{
  return std::sqrt(cell.kappa * Geometry(cell, dim).measure / unit);
}

/// Turns M - 1 into sqrt(M) - 1, by Denman and Beavers's iteration.
void take_root(int n, double *root)
{
  std::vector<double> inverse_root(n * n), step, inverse_step;
  add_to_diagonal(n, 1, root);
  add_to_diagonal(n, 1, inverse_root.data());
  double change = 1;
  for (int iteration = 0; iteration < 50 && change > 1e-8; ++iteration)
  {
    step = inverse_root;
    inverse_step.assign(root, root + n * n);
    invert_block(n, step.data());
    invert_block(n, inverse_step.data());
    change = 0;
    for (int k = 0; k < n * n; ++k)
    {
      change = std::max(change, std::abs(step[k] - root[k]));
      root[k] = (root[k] + step[k]) / 2;
      inverse_root[k] = (inverse_root[k] + inverse_step[k]) / 2;
    }
  }
  add_to_diagonal(n, -1, root);
}
} // namespace

template <class Real>
LayerFilters<Real>::LayerFilters(const BatchedStiffness<Real> &stiffness, const LayerDesign &design,
                                 double step, const std::map<int, std::vector<double>> &records)
    : stiffness(stiffness), space(stiffness.space), design(design), step(step),
      leak(static_cast<Real>(design.leak_per_step(step))),
      n_gradient(kernels::n_polynomials(space.dim, space.scheme.degree - 1)),
      inertia_basis(space.basis.tabulate(design.inertia_rule.points)), axes(stiffness.batches.size()),
      zeros(std::max({design.inertia_rule.size(), design.flux_rule.size(), space.n})), at_points(zeros),
      coefficients(std::max(space.n, space.dim * n_gradient)), weighted(space.n)
{
  std::tie(to_points, from_points) = to_and_from<Real>(design.inertia_rule, space.basis);
  std::tie(gradient_to_points, gradient_from_points) =
      to_and_from<Real>(design.flux_rule, Basis(space.dim, space.scheme.degree - 1));
  for (int damped = 1; damped < 1 << space.dim; ++damped)
    circuits[damped] = wire(damped);

  const Batches &batches = stiffness.batches;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    axes[batches.place(cell).batch] |= damped_axes(space.mesh.cells[cell], space.dim, design.profile);
  flux = {batches, [&](int batch) { return covers(batch) ? space.dim * n_gradient : 0; }};
  jacobians = {batches, [&](int batch) { return covers(batch) ? space.dim * space.dim : 0; }};
  frictions = {batches, [&](int batch) { return covers(batch) ? 1 : 0; }};
  roots = symmetric_blocks<Real>(
      batches, space.n, space.mesh.n_cells(),
      [&](int cell) { return covers(batches.place(cell).batch) && space.mass.varies_in(cell); },
      [&](int cell, double *block)
      {
        space.mass.add_excess(cell, block);
        take_root(space.n, block);
      });
  damping = {batches, [&](int batch) { return circuits[axes[batch]].n_damping_rows; }};
  dragged = {batches, [](int) { return 0; }};
  memories = {batches, [&](int batch) { return circuits[axes[batch]].n_memory_rows; }};
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (covers(batches.place(cell).batch))
      describe(cell);

  double peak = 0;
  for (const auto &[cell, values] : records)
    for_each_memory(cell, [&, &stored = values](int, int in_record, double physical)
                    { peak = std::max(peak, std::abs(stored[in_record] / physical)); });
  unit.admit(peak, [](double) {});
  for (const auto &[cell, values] : records)
    for_each_memory(
        cell, [&, &stored = values, place = batches.place(cell)](int row, int in_record, double physical)
        { memories(place, row) = static_cast<Real>(stored[in_record] / physical); });
  for (int batch = 0; batch < batches.size() && peak > 0; ++batch)
    if (covers(batch))
      filter_flux(batch, false);
}

/// The mass term takes s_x s_y s_z, and the flux along x takes s_y s_z / s_x.
template <class Real>
typename LayerFilters<Real>::Circuit LayerFilters<Real>::wire(int damped) const
{
  const int dim = space.dim, n_inertia = design.inertia_rule.size(), n_flux = design.flux_rule.size();
  Circuit circuit;
  std::array flux_damping{-1, -1, -1};
  for (int axis = 0; axis < dim; ++axis)
    if ((damped >> axis & 1) != 0)
    {
      circuit.inertia.push_back(
          {circuit.n_damping_rows, -1, circuit.n_memory_rows, design.inertia_start(axis)});
      flux_damping[axis] = circuit.n_damping_rows + n_inertia;
      circuit.n_damping_rows += n_inertia + n_flux;
      circuit.n_memory_rows += n_inertia;
    }
  for (int axis = 0; axis < dim; ++axis)
    for (int k = 0; k < dim - 1; ++k)
      if (const int up = flux_damping[(axis + 1 + k) % dim], down = k == 0 ? flux_damping[axis] : -1;
          up >= 0 || down >= 0)
      {
        circuit.flux[axis].push_back(
            {up, down, circuit.n_memory_rows, design.flux_start(axis * (dim - 1) + k)});
        circuit.n_memory_rows += n_flux;
      }
  return circuit;
}

template <class Real>
void LayerFilters<Real>::describe(int cell)
{
  const Cell &here = space.mesh.cells[cell];
  const Batches::Place place = stiffness.batches.place(cell);
  const Geometry geometry(here, space.dim);
  const double root = root_conductance(here, space.dim, stiffness.conductance());
  for (int a = 0; a < space.dim; ++a)
    for (int axis = 0; axis < space.dim; ++axis)
      jacobians(place, a * space.dim + axis) = static_cast<Real>(root * geometry.gradients[a + 1][axis]);

  frictions(place, 0) = static_cast<Real>(design.friction_per_step(centre(here, space.dim), step));

  int q = 0;
  for (const Rule *rule : {&design.inertia_rule, &design.flux_rule})
    for (const Barycentric &point : rule->points)
    {
      const Position per_step = design.damping_per_step(point_at(here, point), step);
      auto wiring = circuits[axes[place.batch]].inertia.begin();
      for (int axis = 0; axis < space.dim; ++axis)
        if ((axes[place.batch] >> axis & 1) != 0)
          damping(place, wiring++->up + q) = static_cast<Real>(per_step[axis]);
      ++q;
    }
}

template <class Real>
template <class Use>
void LayerFilters<Real>::for_each_memory(int cell, const Use &use) const
{
  const auto visit = [&](const std::vector<Wiring> &wirings, const Rule &rule, double physical)
  {
    for (const Wiring &wiring : wirings)
      for (int q = 0; q < rule.size(); ++q)
        use(wiring.memory + q, wiring.in_record + q, physical);
  };
  const Circuit &circuit = circuits[axes[stiffness.batches.place(cell).batch]];
  visit(circuit.inertia, design.inertia_rule, unit.size() / (step * step * space.scale(cell)));
  for (const std::vector<Wiring> &wirings : circuit.flux)
    visit(wirings, design.flux_rule,
          unit.size() / root_conductance(space.mesh.cells[cell], space.dim, stiffness.conductance()));
}

template <class Real>
template <class Use>
void LayerFilters<Real>::for_each_carried(int cell, const Use &use) const
{
  const Batches::Place place = stiffness.batches.place(cell);
  if (!rates || !covers(place.batch))
    return;
  const auto momentum = [&](int i) -> double
  { return (*rates)(place, i) + (dragged[place.batch] != nullptr ? dragged(place, i) : 0); };
  std::vector<double> own(space.n);
  for (int i = 0; i < space.n; ++i)
  {
    own[i] = momentum(i);
    for (int j = 0; j < space.n && roots[place.batch] != nullptr; ++j)
      own[i] += roots(place, std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)) * momentum(j);
  }
  for (int q = 0; q < design.inertia_rule.size(); ++q)
  {
    const double rate = std::inner_product(own.begin(), own.end(), &inertia_basis[q * space.n], 0.0);
    for (const Wiring &wiring : circuits[axes[place.batch]].inertia)
      use(wiring, q, damping(place, wiring.up + q) * rate);
  }
}

template <class Real>
void LayerFilters<Real>::follow_rates(std::shared_ptr<const BatchField<Real>> followed)
{
  const auto add_carried = [&](double sign)
  {
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
      for_each_carried(
          cell, [&](const Wiring &wiring, int q, double part)
          { memories(stiffness.batches.place(cell), wiring.memory + q) += static_cast<Real>(sign * part); });
  };
  add_carried(1);
  rates = std::move(followed);
  dragged = {stiffness.batches, [&](int batch)
             { return covers(batch) && losses != nullptr && losses->drags(batch) ? space.n : 0; }};
  for (int batch = 0; batch < stiffness.batches.size(); ++batch)
    note_dragged(batch);
  add_carried(-1);
}

template <class Real>
void LayerFilters<Real>::note_dragged(int batch)
{
  if (dragged[batch] != nullptr)
    losses->set_dragged(batch, unit.size(), dragged[batch]);
}

template <class Real>
std::vector<double> LayerFilters<Real>::record(int cell) const
{
  const Batches::Place place = stiffness.batches.place(cell);
  std::vector<double> values(covers(place.batch) ? design.record_size() : 0);
  for_each_carried(cell,
                   [&](const Wiring &wiring, int q, double part) { values[wiring.in_record + q] = part; });
  for_each_memory(cell, [&](int row, int in_record, double physical)
                  { values[in_record] = (values[in_record] + memories(place, row)) * physical; });
  return values;
}

template <class Real>
void LayerFilters<Real>::multiply(double factor)
{
  memories.multiply(factor);
  flux.multiply(factor);
  dragged.multiply(factor);
}

template <class Real>
auto LayerFilters<Real>::connect(int batch, const std::vector<Wiring> &wirings, bool is_damped)
    -> std::span<const Filter>
{
  const auto rows_from = [&](int first)
  { return first < 0 || !is_damped ? zeros.data() : damping[batch] + first; };
  for (std::size_t k = 0; k < wirings.size(); ++k)
    connected[k] = {rows_from(wirings[k].up), rows_from(wirings[k].down),
                    memories[batch] + wirings[k].memory};
  return std::span(connected).first(wirings.size());
}

template <class Real>
auto LayerFilters<Real>::weigh(int batch, const Row *x) -> const Row *
{
  if (roots[batch] == nullptr)
    return x;
  std::copy_n(x, space.n, weighted.begin());
  stiffness.arithmetic.add_symmetric(space.n, roots[batch], x, weighted.data());
  return weighted.data();
}

template <class Real>
void LayerFilters<Real>::subtract_inertia(int batch, bool advances, Row *force)
{
  const kernels::RowKernels<Real> &rows = stiffness.arithmetic;
  const Row *momentum = rates ? (*rates)[batch] : zeros.data();
  if (dragged[batch] != nullptr)
  {
    rows.add(space.n, momentum, 1, dragged[batch], coefficients.data());
    momentum = coefficients.data();
  }
  rows.multiply(to_points, weigh(batch, momentum), at_points.data());
  stretch.filter_inertia(design.inertia_rule.size(), connect(batch, circuits[axes[batch]].inertia, true),
                         leak, advances, at_points.data());
  rows.multiply(from_points, at_points.data(), coefficients.data());
  rows.add(space.n, force, -1, weigh(batch, coefficients.data()), force);
  if (advances)
    subtract_friction(batch, force);
}

template <class Real>
void LayerFilters<Real>::subtract_friction(int batch, Row *force)
{
  if (!design.has_friction() || !rates)
    return;
  const int n_finest = space.n - n_gradient;
  std::copy_n((*rates)[batch] + n_gradient, n_finest, coefficients.begin());
  stiffness.arithmetic.scale(n_finest, *frictions[batch], coefficients.data());
  stiffness.arithmetic.add(n_finest, force + n_gradient, -1, coefficients.data(), force + n_gradient);
}

template <class Real>
void LayerFilters<Real>::advance_flux(int batch, const Row *gradient)
{
  stretch.transform(space.dim, n_gradient, jacobians[batch], 1, space.dim, gradient, coefficients.data());
  filter_flux(batch, true);
}

/// From the gradient in `coefficients`. Unless it `advances`, it just sets the flux from the memories.
template <class Real>
void LayerFilters<Real>::filter_flux(int batch, bool advances)
{
  for (int axis = 0; axis < space.dim; ++axis)
  {
    Row *component = &coefficients[axis * n_gradient];
    stiffness.arithmetic.multiply(gradient_to_points, component, at_points.data());
    stretch.filter_flux(design.flux_rule.size(), connect(batch, circuits[axes[batch]].flux[axis], advances),
                        advances ? leak : 0, at_points.data());
    stiffness.arithmetic.multiply(gradient_from_points, at_points.data(), component);
  }
  stretch.transform(space.dim, n_gradient, jacobians[batch], space.dim, 1, coefficients.data(), flux[batch]);
}

template class LayerFilters<float>;
template class LayerFilters<double>;
} // namespace splitwave
