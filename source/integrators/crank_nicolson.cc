#include <splitwave/base/parallel.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/integrators/staggered.h>

namespace splitwave
{
class CrankNicolson : public Implicit
{
public:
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
      stiffness = own_rows(stiffness);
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
  /// The rows of the rank's own cells, with columns that count through all ranks.
  BlockMatrix own_rows(const BlockMatrix &local) const
  {
    std::vector<double> numbers(space().mesh.cells.size());
    std::iota(numbers.begin(), numbers.end(), parallel::sum_before(space().mesh.n_owned));
    system->exchange.update({&numbers});
    BlockMatrix rows(space().n);
    for (int row = 0; row < space().mesh.n_owned; ++row)
    {
      std::vector<int> columns;
      for (const int column : local.columns(row))
        columns.push_back(static_cast<int>(numbers[column]));
      rows.add_row(columns);
      std::copy_n(local.block(row, 0), columns.size() * space().n * space().n, rows.block(row, 0));
    }
    return rows;
  }

  std::unique_ptr<Inverse> inverse;
  Field acceleration;
};

SPLITWAVE_REGISTER(Integrator, CrankNicolson, "crank nicolson",
                   "Implicit on the whole mesh: stable for every step, and it conserves the energy.");
} // namespace splitwave
