#include "base/ignored.h"

#include <splitwave/base/parameter_handler.h>
#include <splitwave/solvers/methods.h>

namespace splitwave
{
void Solver::add_parameters(ParameterHandler &prm)
{
  declare(prm, "Tolerance", "1e-6",
          "The L2 error of a step's increment, relative to the increment. Below 1e-6 it needs "
          "Discretization/Precision = double.");
}

void Solver::initialize(const Parameters &parameters)
{
  tolerance = parameters.positive("Tolerance");
  if (tolerance >= 1)
    parameters.reject("Tolerance", "it must be below 1.");
}

namespace
{
/// How many entries a Cholesky factor has for each of the matrix, as nested dissection gives it.
double fill_in(int dim, double n_cells)
{
  return std::max(1.0, dim == 2 ? std::log2(n_cells) / 4 : std::cbrt(n_cells) / 2.5);
}
} // namespace

class SorSolver : public Solver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override
  {
    return methods::sor(std::move(system), tolerance);
  }
  double bytes_per_entry(int, double) const override
  {
    return tolerance < methods::single_precision_floor(4) ? 12 : 4;
  }
};

class CgSolver : public Solver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override
  {
    return methods::cg(system, tolerance);
  }
  bool takes_distributed_systems() const override { return true; }
};

class FactoringSolver : public Solver
{
public:
  void initialize(const Parameters &parameters) override
  {
    Solver::initialize(parameters);
    warn_if_set(parameters, "Tolerance", "this solver does not iterate");
  }
};

class KluSolver : public FactoringSolver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override { return methods::klu(system); }
  double bytes_per_entry(int dim, double n_cells) const override { return 24 + 24 * fill_in(dim, n_cells); }
};

class CholeskySolver : public FactoringSolver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override { return methods::cholesky(system); }
  double bytes_per_entry(int dim, double n_cells) const override { return 12 * fill_in(dim, n_cells); }
};

class AutoSolver : public SorSolver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override
  {
    if (system.is_distributed)
      return methods::cg(system, tolerance);

    // SOR's sweeps grow with the stiffness, and a factor's cost with its fill-in, which is far worse in 3D.
    if (system.stiffness() < 4 * fill_in(system.dim, system.matrix.n_rows()) + 4)
      return methods::sor(std::move(system), tolerance);
    return methods::patched_sor(std::move(system), tolerance,
                                [this](const LinearSystem &stiff) { return factor_if_it_fits(stiff); });
  }

  bool takes_distributed_systems() const override { return true; }

private:
  std::unique_ptr<Inverse> factor_if_it_fits(const LinearSystem &system) const
  {
    const double n_cells = system.matrix.n_rows(), n = system.matrix.block_size();
    const bool fits = n_cells * n * n * (system.dim + 2) * fill_in(system.dim, n_cells) < 3e8;
    return fits ? methods::cholesky(system) : methods::cg(system, tolerance);
  }
};

SPLITWAVE_REGISTER(
    Solver, AutoSolver, "auto",
    "Chooses for each subdomain: `sor`, with `cholesky` around any stiff cells. Crank-Nicolson on "
    "several ranks gets `cg`.");
SPLITWAVE_REGISTER(
    Solver, SorSolver, "sor",
    "The fast path: block SOR in single precision, refined in double precision for a tight tolerance.");
SPLITWAVE_REGISTER(Solver, CgSolver, "cg", "Belos's conjugate gradients with Ifpack's incomplete Cholesky.");
SPLITWAVE_REGISTER(Solver, KluSolver, "direct", "Amesos2's KLU2, factored once.");
SPLITWAVE_REGISTER(Solver, CholeskySolver, "cholesky",
                   "CHOLMOD, factored once. It is faster and smaller than `direct`.");
} // namespace splitwave
