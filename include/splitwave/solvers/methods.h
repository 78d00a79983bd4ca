#pragma once

#include <splitwave/base/errors.h>
#include <splitwave/solvers/interface.h>

/// The built-in ways to solve a system, which the plugins choose among.
namespace splitwave::methods
{
std::unique_ptr<Inverse> sor(LinearSystem system, double tolerance);
std::unique_ptr<Inverse> cg(const LinearSystem &system, double tolerance);
std::unique_ptr<Inverse> klu(const LinearSystem &system);
std::unique_ptr<Inverse> cholesky(const LinearSystem &system);

/// The relative error that SOR reaches without a residual in double precision.
double single_precision_floor(double stiffness);

inline ComputationError not_definite()
{
  return ComputationError("The step's matrix is not positive definite, so the method is unstable. "
                          "Raise Discretization/Penalty, or set it to auto.");
}

inline ComputationError not_converged(const std::string &name, double tolerance)
{
  return ComputationError("The solver '" + name, "' did not converge to Solver/Tolerance = ", tolerance,
                          ". Raise the tolerance, shorten Time/Step or set Solver/Model = cholesky.");
}
} // namespace splitwave::methods
