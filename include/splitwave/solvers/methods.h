#pragma once

#include <splitwave/base/errors.h>
#include <splitwave/solvers/interface.h>

#include <functional>

/// The built-in ways to solve a system, which the plugins choose among.
namespace splitwave::methods
{
using Method = std::function<std::unique_ptr<Inverse>(LinearSystem)>;

/// Errors that add up over thousands of steps should stay near the tolerance, so each step aims below it.
constexpr double margin = 0.1;

std::unique_ptr<Inverse> sor(LinearSystem system, double tolerance);
std::unique_ptr<Inverse> cg(const LinearSystem &system, double tolerance);
std::unique_ptr<Inverse> klu(const LinearSystem &system);
std::unique_ptr<Inverse> cholesky(const LinearSystem &system);

/// SOR, in turns with another method on a patch around the stiff rows. If that patch is a large share of the
/// system, the other method takes all of it.
std::unique_ptr<Inverse> patched_sor(LinearSystem system, double tolerance, const Method &for_stiff_rows);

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
