#include "integrators/local/filter.h"

#include <splitwave/base/parallel.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/kernels/vectors.h>

#include <set>

namespace splitwave::local
{
namespace
{
std::vector<int> own_cells(const Space &space, const std::function<bool(int)> &is_chosen)
{
  std::vector<int> cells;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
    if (is_chosen(cell))
      cells.push_back(cell);
  return cells;
}

std::vector<int> kinds_of(const Space &space, const std::function<bool(int)> &holds,
                          const std::function<bool(int)> &is_read)
{
  std::vector<int> kinds(space.mesh.cells.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    kinds[cell] = (cell < space.mesh.n_owned ? holds(cell) : is_read(cell)) ? 0 : Batches::left_out;
  return kinds;
}

/// Collective. Those that occur on any rank.
std::set<int> degrees_of(const std::vector<Treatment> &treatments)
{
  std::set<int> degrees;
  for (const Treatment &treatment : treatments)
    if (treatment.kind == Treatment::chebyshev)
      degrees.insert(treatment.degree);
  const std::vector<int> all = parallel::all_gather(std::vector<int>(degrees.begin(), degrees.end()));
  return {all.begin(), all.end()};
}

/// The weight of A. At 1/4 the stiffest modes are on the verge of growing, and single precision's rounding
/// must not tip them over.
double implicit_weight(const Scheme &scheme, double tau)
{
  return tau * tau / 4 * (scheme.precision == Precision::single ? 1.001 : 1);
}

/// The blocks of A among these cells. Their neighbours are assembled too, for the faces that they share.
BlockMatrix blocks_among(const Space &space, const std::vector<int> &cells)
{
  std::vector<int> padded = cells, rows(cells.size());
  std::set<int> known(cells.begin(), cells.end());
  for (const int cell : cells)
    for (int face = 0; face <= space.dim; ++face)
      if (const int other = space.topology.across(cell, face).cell; other >= 0 && known.insert(other).second)
        padded.push_back(other);
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<int> places = rows;
  places.resize(padded.size(), -1);
  return assemble_swip(space, padded).stiffness.submatrix(rows, places);
}
} // namespace

Filter::Part::Part(const Discretization &system, const std::function<bool(int)> &holds,
                   const std::function<bool(int)> &is_read)
    : cells(own_cells(system.space, holds)), stiffness(system.space, kinds_of(system.space, holds, is_read)),
      exchange(system.exchange.restricted_to(is_read))
{
}

Filter::Filter(const Discretization &system, std::vector<Treatment> of_cells, double tau)
    : elastic(system.space.n_owned_values()), system(system), space(system.space), n(space.n),
      treatments(std::move(of_cells)), tau(tau), s(implicit_weight(space.scheme, tau)),
      polynomial_step(tau / (system.layer ? system.layer->compression(tau) : 1)),
      reached(
          system, [&](int cell) { return treatments[cell].kind != Treatment::none; },
          [&](int cell) { return treatments[cell].is_treated(); }),
      implicit_cells(
          own_cells(space, [&](int cell) { return treatments[cell].kind == Treatment::implicit; })),
      step_factors(factor(tau / 2)), excess_mass(space.n), shifts(space.n_values()),
      product(space.n_owned_values()), solution(implicit_cells.size() * n)
{
  for (const int degree : degrees_of(treatments))
  {
    const auto has_degree = [&](int cell) { return treatments[cell].degree == degree; };
    polynomials.push_back({Chebyshev(degree), own_cells(space, has_degree),
                           degree > 2 ? std::make_unique<Part>(system, has_degree, has_degree) : nullptr});
  }
  for (int row = 0; row < std::ssize(implicit_cells); ++row)
  {
    excess_mass.add_row(std::span(&row, space.mass.varies_in(implicit_cells[row]) ? 1 : 0));
    space.mass.add_excess(implicit_cells[row], excess_mass.block(row, 0));
  }
  if (std::ranges::any_of(implicit_cells, [&](int cell) { return system.damping.acts_on(cell); }))
    rate.resize(space.n_owned_values());
}

BlockCholesky Filter::factor(double damping_weight) const
{
  BlockMatrix matrix = blocks_among(space, implicit_cells);
  for (int row = 0; row < matrix.n_rows(); ++row)
  {
    double *blocks = matrix.block(row, 0);
    for (double &entry : std::span(blocks, matrix.columns(row).size() * n * n))
      entry *= s;
    for (std::size_t i = 0; i < n; ++i)
      blocks[i * n + i] += 1;
    space.mass.add_excess(implicit_cells[row], blocks);
    system.damping.add_block(implicit_cells[row], damping_weight, blocks);
  }
  return BlockCholesky(matrix);
}

void Filter::apply(Field &force)
{
  shift_by_polynomials(elastic);
  shift_by_solving(step_factors, force, !rate.empty());
  add_shift(force);
  if (rate.empty())
    return;
  // The step goes on to subtract B v, which the solution has allowed for.
  for (std::size_t row = 0; const int cell : implicit_cells)
  {
    double *negated_v = &solution[n * row++];
    for (std::size_t i = 0; i < n; ++i)
      negated_v[i] = -rate[space.offset(cell) + i] - tau / 2 * negated_v[i];
    system.damping.subtract_from(cell, cell + 1, negated_v, &force[space.offset(cell)]);
  }
}

void Filter::apply_at_once(Field &force)
{
  const auto is_pushed = [&](int cell) { return kernels::norm({&force[space.offset(cell)], n}) > 0; };
  shift_by_polynomials(elastic);
  if (!rate.empty() && std::ranges::any_of(implicit_cells, is_pushed))
    shift_by_solving(factor(0), force, false);
  else
    shift_by_solving(step_factors, force, false);
  add_shift(force);
}

const Field &Filter::shift_for(const Field &force)
{
  shift_by_polynomials(force);
  shift_by_solving(step_factors, force, false);
  return shifts;
}

void Filter::shift_by_polynomials(const Field &force)
{
  for (Polynomial &polynomial : polynomials)
  {
    const Chebyshev &filter = polynomial.filter;
    const double first = std::pow(2 * polynomial_step / filter.alpha, 2) / filter.value(filter.degree);
    for (const int cell : polynomial.cells)
      for (std::size_t k = space.offset(cell); k < space.offset(cell + 1); ++k)
        shifts[k] = first * force[k];
    if (polynomial.part)
      recur(polynomial, force);
  }
}

/// The recurrence for y_j, rewritten for the w_j in y_j = c_j r - A w_j, which live on the treated cells
/// alone. All are divided by T_k(nu), so that the last is the shift.
void Filter::recur(Polynomial &polynomial, const Field &force)
{
  const Chebyshev &filter = polynomial.filter;
  const double weight = 2 * polynomial_step * polynomial_step / filter.alpha, twice_nu = 2 * filter.nu;
  previous.assign(polynomial.cells.size() * n, 0);
  for (int j = 2; j < filter.degree; ++j)
  {
    polynomial.part->exchange.update({&shifts});
    polynomial.part->stiffness.negated_product(shifts, space.mesh.n_owned, product);
    const double c = 2 * filter.slope(j) / (filter.alpha * filter.value(filter.degree));
    double *older = previous.data();
    for (const int cell : polynomial.cells)
      for (std::size_t k = space.offset(cell); k < space.offset(cell + 1); ++k, ++older)
        *older =
            std::exchange(shifts[k], twice_nu * shifts[k] - *older + weight * (c * force[k] + product[k]));
  }
}

void Filter::shift_by_solving(const BlockCholesky &factors, const Field &force, bool subtracts_friction)
{
  for (std::size_t row = 0; const int cell : implicit_cells)
  {
    double *own = &solution[n * row++];
    std::copy_n(&force[space.offset(cell)], n, own);
    if (subtracts_friction)
      system.damping.subtract_from(cell, cell + 1, &rate[space.offset(cell)], own);
  }
  factors.solve(solution.data(), solution.data());
  const double *acceleration = solution.data();
  for (const int cell : implicit_cells)
    for (std::size_t k = space.offset(cell); k < space.offset(cell + 1); ++k)
      shifts[k] = s * *acceleration++;
}

void Filter::add_shift(Field &force)
{
  reached.exchange.update({&shifts});
  reached.stiffness.negated_product(shifts, space.mesh.n_owned, product);
  for (const int cell : reached.cells)
    kernels::add_scaled(n, 1, &product[space.offset(cell)], &force[space.offset(cell)]);
  for (int row = 0; row < std::ssize(implicit_cells); ++row)
  {
    double *own = &force[space.offset(implicit_cells[row])];
    std::copy_n(&solution[n * row], n, own);
    if (!excess_mass.columns(row).empty())
      excess_mass.multiply_add(row, row + 1, 1, solution.data(), own);
  }
}
} // namespace splitwave::local
