#include <splitwave/base/parallel.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/integrators/staggered.h>

namespace splitwave
{
class CrankNicolson : public Implicit
{
public:
  FrequencyMap frequency_map() const override { return FrequencyMap::tangent; }
  bool applies_mass() const override { return true; }
  bool can_start_again() const override { return true; }

  std::string remedy(double) const override
  {
    return "Crank-Nicolson is stable for every step, so raise Discretization/Penalty or tighten "
           "Solver/Tolerance.";
  }

  void prepare(Discretization &discretization, const Solver &solver, double step) override
  {
    Implicit::prepare(discretization, solver, step);
    std::vector<int> cells(space().mesh.cells.size());
    std::iota(cells.begin(), cells.end(), 0);
    BlockMatrix stiffness = assemble_swip(space(), cells).stiffness;
    if (parallel::size() > 1)
      stiffness = stiffness.submatrix(std::span(cells).first(space().mesh.n_owned), global_numbers());
    LinearSystem matrix = step_matrix(std::move(stiffness), cells);
    matrix.is_distributed = parallel::size() > 1;
    inverse = invert(solver, std::move(matrix));
  }

  void advance(double next_t) override
  {
    const int n_owned = space().mesh.n_owned;
    form_residual(n_owned, next_t);
    acceleration.resize(output.size());
    inverse->solve(output, acceleration,
                   std::sqrt(parallel::sum(std::pow(increment_as_acceleration(0, n_owned), 2))));
    update(0, n_owned, acceleration.data());
    finish_step();
  }

  std::vector<std::string> solvers() const override { return {inverse->name()}; }

private:
  void forget() override { inverse->forget(); }

  /// For each cell, its number in a count through all ranks.
  std::vector<int> global_numbers() const
  {
    std::vector<double> numbers(space().mesh.cells.size());
    std::iota(numbers.begin(), numbers.end(), parallel::sum_before(space().mesh.n_owned));
    system->exchange.update({&numbers});
    return {numbers.begin(), numbers.end()};
  }

  std::unique_ptr<Inverse> inverse;
  Field acceleration;
};

SPLITWAVE_REGISTER(Integrator, CrankNicolson, "crank nicolson",
                   "Implicit on the whole mesh: stable for every step, and it conserves the energy.");
} // namespace splitwave
