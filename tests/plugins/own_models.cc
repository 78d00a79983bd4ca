// An integrator and a solver from outside the tree, on the public headers alone.

#include <splitwave/integrators/interface.h>
#include <splitwave/solvers/methods.h>

using namespace splitwave;

/// u'' = 0, whatever the equation says.
class Coasting : public Integrator
{
public:
  bool is_implicit() const override { return true; }

  void prepare(Discretization &discretization, const Solver &, double step) override
  {
    n = discretization.space.n;
    tau = step;
  }

  void start(State state, double) override { current = std::move(state); }
  void advance(double) override
  {
    kernels::add_scaled(current.u.size(), tau, current.v.data(), current.u.data());
  }
  void read_u(int cell, double *u) const override { std::copy_n(&current.u[cell * n], n, u); }
  State state() const override { return current; }
  double work() const override { return 0; }

private:
  std::size_t n = 0;
  double tau = 0;
  State current;
};

class Jacobi : public Inverse
{
public:
  explicit Jacobi(BlockMatrix matrix) : matrix(std::move(matrix)) {}

  void solve(std::span<const double> b, std::span<double> x, double) override
  {
    std::fill(x.begin(), x.end(), 0);
    for (int iteration = 0; iteration < 200; ++iteration)
    {
      std::vector<double> residual(b.begin(), b.end());
      matrix.multiply_add(-1, x.data(), residual.data());
      kernels::add_scaled(x.size(), 0.5, residual.data(), x.data());
    }
  }

  std::string name() const override { return "jacobi"; }

private:
  BlockMatrix matrix;
};

class JacobiSolver : public Solver
{
public:
  std::unique_ptr<Inverse> prepare(LinearSystem system) const override
  {
    return std::make_unique<Jacobi>(std::move(system.matrix));
  }
};

SPLITWAVE_REGISTER(Integrator, Coasting, "coasting", "Keeps the initial velocity.");
SPLITWAVE_REGISTER(Solver, JacobiSolver, "jacobi", "A damped iteration, for short steps.");
