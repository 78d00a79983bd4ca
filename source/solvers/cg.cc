#include <splitwave/solvers/methods.h>

#include "epetra.h"

#include <BelosEpetraAdapter.hpp>
#include <BelosPseudoBlockCGIter.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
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
} // namespace

std::unique_ptr<Inverse> cg(const LinearSystem &system, double tolerance)
{
  return std::make_unique<ConjugateGradients>(system, tolerance);
}
} // namespace splitwave::methods
