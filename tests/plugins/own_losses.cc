// A wall with its own admittance, and two plugins that know nothing of losses.

#include <splitwave/integrators/interface.h>
#include <splitwave/physics/boundary/reacting.h>
#include <splitwave/physics/material/interface.h>

#include <numbers>

using namespace splitwave;

/// A limp sheet, with the same medium behind it.
template <int dim>
class Membrane : public ReactingWall<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { prm.add_parameter("Mass", mass, "For each area."); }

  std::complex<double> admittance(double frequency, const Coefficients &inside) const override
  {
    const double rho_c = inside.speed() / inside.kappa;
    return 1.0 / std::complex(1.0, 2 * std::numbers::pi * frequency * mass / rho_c);
  }

private:
  double mass = 1;
};

/// Its Q is kappa.
template <int dim>
class Stiff : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { prm.add_parameter("Q", kappa); }
  Coefficients at(const Point<dim> &) const override { return {kappa}; }

private:
  double kappa = 1;
};

class Frozen : public Integrator
{
public:
  void prepare(Discretization &, const Solver &, double) override {}
  void start(State first, double) override { kept = std::move(first); }
  void advance(double) override {}
  void read_u(int, double *) const override {}
  State state() const override { return kept; }
  double work() const override { return 0; }

private:
  State kept;
};

SPLITWAVE_REGISTER(Boundary, Membrane, "membrane", "A limp sheet.");
SPLITWAVE_REGISTER(Material, Stiff, "stiff", "Has a Q of its own.");
SPLITWAVE_REGISTER(Integrator, Frozen, "frozen", "Takes no step.");
