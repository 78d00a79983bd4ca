#include <splitwave/solvers/methods.h>

#include "epetra.h"

#include <Amesos2_KLU2_decl.hpp>

namespace splitwave::methods
{
namespace
{
class Klu : public Inverse
{
public:
  explicit Klu(const LinearSystem &system)
      : matrix(to_epetra(system)), left(Teuchos::rcp(new Epetra_MultiVector(matrix->RowMap(), 1))),
        right(Teuchos::rcp(new Epetra_MultiVector(matrix->RowMap(), 1))),
        solver(Teuchos::rcp(new Amesos2::KLU2<Epetra_CrsMatrix, Epetra_MultiVector>(matrix, left, right)))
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
  Teuchos::RCP<Epetra_CrsMatrix> matrix;
  Teuchos::RCP<Epetra_MultiVector> left;
  Teuchos::RCP<Epetra_MultiVector> right;
  Teuchos::RCP<Amesos2::Solver<Epetra_CrsMatrix, Epetra_MultiVector>> solver;
};
} // namespace

std::unique_ptr<Inverse> klu(const LinearSystem &system)
{
  return std::make_unique<Klu>(system);
}
} // namespace splitwave::methods
