#pragma once

#include <splitwave/base/plugin.h>
#include <splitwave/kernels/block_matrix.h>

#include <algorithm>
#include <memory>

namespace splitwave
{
/// The matrix M + tau/2 B + s A of an implicit step, with M the identity. It is symmetric and positive
/// definite, and each row has its diagonal block first.
struct LinearSystem
{
  BlockMatrix matrix;
  int dim = 2;

  /// For each row, the step over its cell's leapfrog limit.
  std::vector<double> row_stiffness = {};

  /// Whether the rows are spread over all ranks, in their order. Columns then count through all of them.
  bool is_distributed = false;

  /// That of the right-hand sides. Their rounding in single precision makes a margin on the tolerance vain.
  bool is_single_precision = false;

  /// Of the stiffest row. The condition number is about its square.
  double stiffness() const
  {
    return row_stiffness.empty() ? 0 : *std::max_element(row_stiffness.begin(), row_stiffness.end());
  }
};

/// A solver that is ready for one matrix.
class Inverse
{
public:
  virtual ~Inverse() = default;

  /// Solves to within the tolerance times the norm of x, or times `typical_norm` if that is larger.
  /// Throws a ComputationError if it cannot. Collective if the system is distributed.
  virtual void solve(std::span<const double> b, std::span<double> x, double typical_norm) = 0;

  /// The model that does the work, or several joined by `+`.
  virtual std::string name() const = 0;

  /// Drops what it has learnt from earlier solves, so that the next ones do not depend on them.
  virtual void forget() {}
};

/// Solves the systems of the implicit integrators.
class Solver : public Plugin
{
public:
  static constexpr const char *kind = "Solver";

  void add_parameters(ParameterHandler &prm) override;
  void initialize(const Parameters &parameters) override;

  virtual std::unique_ptr<Inverse> prepare(LinearSystem system) const = 0;

  /// If not, a distributed system is gathered on the first rank and solved there.
  virtual bool takes_distributed_systems() const { return false; }

  /// About how many bytes it keeps for each entry of a matrix with this many rows of blocks.
  virtual double bytes_per_entry(int /*dim*/, double /*n_cells*/) const { return 24; }

  /// `Tolerance`, or 0 if it has none.
  double wanted_accuracy() const { return tolerance; }

protected:
  double tolerance = 0;
};

/// `solver.prepare`, for any system.
std::unique_ptr<Inverse> invert(const Solver &solver, LinearSystem system);
} // namespace splitwave
