// Everything that uses Epetra, which Trilinos has deprecated since version 16.

#include "sparse_product.h"

#include "base/communicator.h"
#include "base/counts.h"

#include <splitwave/base/parallel.h>
#include <splitwave/solvers/methods.h>

#include <Amesos2_KLU2_decl.hpp>
#include <BelosEpetraAdapter.hpp>
#include <BelosPseudoBlockCGIter.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>
#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_IC.h>

namespace splitwave::methods
{
namespace
{
using Teuchos::rcp;
using Teuchos::RCP;
using Vector = Epetra_MultiVector;
using Operator = Epetra_Operator;

/// Epetra numbers the rows of all ranks, and the entries of each, in 32 bits.
void check_epetra_counts(const LinearSystem &system)
{
  const BlockMatrix &blocks = system.matrix;
  const std::int64_t n = blocks.block_size();
  std::int64_t n_entries = 0;
  for (int row = 0; row < blocks.n_rows(); ++row)
    n_entries += std::ssize(blocks.columns(row)) * n * n;
  const char *remedy = "Use leapfrog, or domain splitting with more subdomains.";
  counted_in(n * (system.is_distributed ? parallel::count(blocks.n_rows()) : blocks.n_rows()),
             "unknowns in the step's system", "Epetra", remedy);
  counted_in(n_entries, "entries in one rank's matrix", "Epetra", remedy);
}

/// The same blocks as Trilinos's sparse matrix.
RCP<Epetra_CrsMatrix> to_epetra(const LinearSystem &system)
{
  check_epetra_counts(system);
  const BlockMatrix &blocks = system.matrix;
  const int n = blocks.block_size();
  const Epetra_Map rows(-1, blocks.n_rows() * n, 0,
                        Epetra_MpiComm(system.is_distributed ? parallel::communicator() : MPI_COMM_SELF));
  auto matrix = rcp(new Epetra_CrsMatrix(Copy, rows, (system.dim + 2) * n, true));
  std::vector<int> columns;
  std::vector<double> values;
  for (int row = 0; row < blocks.n_rows(); ++row)
  {
    columns.clear();
    for (const int column : blocks.columns(row))
      for (int j = 0; j < n; ++j)
        columns.push_back(column * n + j);
    values.resize(columns.size());
    for (int i = 0; i < n; ++i)
    {
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = blocks.block(row, 0)[k * n + i];
      matrix->InsertGlobalValues(rows.GID(row * n + i), static_cast<int>(values.size()), values.data(),
                                 columns.data());
    }
  }
  matrix->FillComplete();
  return matrix;
}

/// Belos's iteration without its solver manager, which is slow to compile and to restart.
class ConjugateGradients : public Inverse
{
public:
  ConjugateGradients(const LinearSystem &system, double tolerance)
      : matrix(to_epetra(system)), tolerance(tolerance), matrix_norm(matrix->NormInf()),
        left(rcp(new Vector(matrix->RowMap(), 1))), right(rcp(new Vector(matrix->RowMap(), 1))),
        problem(rcp(new Belos::LinearProblem<double, Vector, Operator>(matrix, left, right)))
  {
    problem->setHermitian();
    problem->setLeftPrec(rcp(new Belos::EpetraPrecOp(factor_incompletely())));
  }

  void solve(std::span<const double> b, std::span<double> x, double typical_norm) override
  {
    std::copy(b.begin(), b.end(), right->Values());
    double b_norm = 0;
    right->Norm2(&b_norm);
    if (b_norm == 0 || !std::isfinite(b_norm))
    {
      std::copy(b.begin(), b.end(), x.begin());
      return;
    }
    // No eigenvalue is below 1, so the residual bounds the error.
    right->Scale(1 / b_norm);
    iterate(tolerance * std::max(typical_norm / b_norm, 1 / matrix_norm));
    left->Scale(b_norm);
    std::copy_n(left->Values(), x.size(), x.begin());
  }

  std::string name() const override { return "cg"; }

private:
  /// An incomplete factor can meet a negative pivot. A heavier diagonal prevents that.
  RCP<Operator> factor_incompletely() const
  {
    for (const double weight : {1.0, 1.01, 1.03, 1.1, 1.3, 2.0, 5.0, 50.0})
    {
      auto factor = rcp(new Ifpack_AdditiveSchwarz<Ifpack_IC>(matrix.get()));
      Teuchos::ParameterList settings;
      settings.set("fact: relative threshold", weight);
      factor->SetParameters(settings);
      double smallest_here = -1, smallest = 0;
      if (factor->Initialize() == 0 && factor->Compute() == 0)
        factor->Inverse()->D().MinValue(&smallest_here);
      matrix->Comm().MinAll(&smallest_here, &smallest, 1);
      if (smallest > 0)
        return factor;
    }
    throw not_definite();
  }

  void iterate(double largest_residual)
  {
    using ResidualTest = Belos::StatusTestGenResNorm<double, Vector, Operator>;
    using Combination = Belos::StatusTestCombo<double, Vector, Operator>;
    const auto is_small = rcp(new ResidualTest(largest_residual));
    is_small->defineScaleForm(Belos::None, Belos::TwoNorm);
    const auto is_late = rcp(new Belos::StatusTestMaxIters<double, Vector, Operator>(5000));

    left->PutScalar(0);
    problem->setProblem();
    problem->setLSIndex({0});
    Teuchos::ParameterList settings;
    Belos::PseudoBlockCGIter<double, Vector, Operator> iteration(
        problem, rcp(new Belos::OutputManager<double>()),
        rcp(new Combination(Combination::OR, is_small, is_late)), settings);
    Belos::CGIterationState<double, Vector> start;
    start.R = right;
    try
    {
      iteration.initializeCG(start);
      iteration.iterate();
    }
    catch (const Belos::BelosError &)
    {
      throw not_converged(name(), tolerance);
    }
    // The recurrence's residual goes on falling below what the true one can reach.
    if (is_small->getStatus() != Belos::Passed || tolerance < std::numeric_limits<double>::epsilon())
      throw not_converged(name(), tolerance);
  }

  RCP<Epetra_CrsMatrix> matrix;
  double tolerance;
  double matrix_norm;
  RCP<Vector> left;
  RCP<Vector> right;
  RCP<Belos::LinearProblem<double, Vector, Operator>> problem;
};

class Klu : public Inverse
{
public:
  explicit Klu(const LinearSystem &system)
      : matrix(to_epetra(system)), left(rcp(new Vector(matrix->RowMap(), 1))),
        right(rcp(new Vector(matrix->RowMap(), 1))),
        solver(rcp(new Amesos2::KLU2<Epetra_CrsMatrix, Vector>(matrix, left, right)))
  {
    try
    {
      solver->symbolicFactorization().numericFactorization();
    }
    catch (const std::runtime_error &)
    {
      throw ComputationError("KLU2 could not factor the step's matrix. Set Solver/Model = cholesky or cg.");
    }
  }

  void solve(std::span<const double> b, std::span<double> x, double) override
  {
    std::copy(b.begin(), b.end(), right->Values());
    solver->solve();
    std::copy_n(left->Values(), x.size(), x.begin());
  }

  std::string name() const override { return "direct"; }

private:
  RCP<Epetra_CrsMatrix> matrix;
  RCP<Vector> left;
  RCP<Vector> right;
  RCP<Amesos2::Solver<Epetra_CrsMatrix, Vector>> solver;
};
} // namespace

std::unique_ptr<Inverse> cg(const LinearSystem &system, double tolerance)
{
  return std::make_unique<ConjugateGradients>(system, tolerance);
}

std::unique_ptr<Inverse> klu(const LinearSystem &system)
{
  return std::make_unique<Klu>(system);
}

std::function<void()> sparse_product(const LinearSystem &system)
{
  const auto matrix = to_epetra(system);
  const auto x = rcp(new Vector(matrix->RowMap(), 1)), y = rcp(new Vector(*x));
  x->Random();
  return [=] { matrix->Apply(*x, *y); };
}
} // namespace splitwave::methods
