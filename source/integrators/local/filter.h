#pragma once

#include "discretization/batched_stiffness.h"
#include "integrators/local/chebyshev.h"
#include "integrators/local/treatment.h"
#include "solvers/block_cholesky.h"

#include <splitwave/discretization/discretization.h>

namespace splitwave::local
{
/// Filters a force. In effect A then acts on u + *shift*, where the shift is zero off the treated cells.
/// It works in double precision, and talks only to the ranks with which it shares treated cells or their rim.
class Filter
{
public:
  /// `treatments` covers the halo. No implicit cluster may reach into that.
  Filter(const Discretization &system, std::vector<Treatment> treatments, double tau);

  /// The step's: from all forces but that of B to the same with the filter. It needs `elastic`, and `rate` if
  /// that is not empty.
  void apply(Field &force);

  /// The same at a moment at which v is known, so that the force includes -B v.
  void apply_at_once(Field &force);

  /// Of the last call. It covers the treated cells of the halo.
  const Field &shift() const { return shifts; }

  /// The shift that a force would get if it were all elastic.
  const Field &shift_for(const Field &force);

  const Treatment &treatment(int cell) const { return treatments[cell]; }

  /// On the Chebyshev cells: the part of the force that comes from b and from fluxes. Filtering the damping
  /// too would be unstable.
  Field elastic;

  /// On the implicit cells.
  Field rate;

private:
  /// A on some of the cells, with the messages that its product needs.
  struct Part
  {
    Part(const Discretization &system, const std::function<bool(int)> &holds,
         const std::function<bool(int)> &is_read);

    std::vector<int> cells; ///< The rank's own.
    BatchedStiffness<double> stiffness;
    Exchange exchange;
  };

  /// The cells of one degree.
  struct Polynomial
  {
    Chebyshev filter;
    std::vector<int> cells;
    std::unique_ptr<Part> part; ///< Degree 2 needs none.
  };

  /// M + `damping_weight` B + s A on the implicit cells.
  BlockCholesky factor(double damping_weight) const;

  void shift_by_polynomials(const Field &force);
  void recur(Polynomial &polynomial, const Field &force);

  /// Leaves the implicit cells' acceleration in `solution`.
  void shift_by_solving(const BlockCholesky &factors, const Field &force, bool subtracts_friction);

  /// force -= A shift. On the implicit cells that would cancel, so they get M a.
  void add_shift(Field &force);

  const Discretization &system;
  const Space &space;
  const std::size_t n;
  const std::vector<Treatment> treatments;
  const double tau;
  const double s;
  const double polynomial_step; ///< What the Chebyshev filters take for tau.
  Part reached;
  std::vector<Polynomial> polynomials;
  const std::vector<int> implicit_cells;
  const BlockCholesky step_factors;
  BlockMatrix excess_mass; ///< M - 1 on the implicit cells.
  Field shifts, product;
  std::vector<double> previous, solution;
};
} // namespace splitwave::local
