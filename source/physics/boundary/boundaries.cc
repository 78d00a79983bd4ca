#include <splitwave/physics/boundary/interface.h>
#include <splitwave/physics/formula_data.h>

namespace splitwave
{
template <int dim>
class Dirichlet : public FormulaData<Boundary, dim>
{
public:
  bool is_dirichlet() const override { return true; }
};

template <int dim>
class Neumann : public FormulaData<Boundary, dim>
{
};

template <int dim>
class Absorbing : public Boundary<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Impedance", "1",
            "Z, relative to the medium's. At normal incidence (Z - 1)/(Z + 1) is reflected.");
  }

  void initialize(const Parameters &parameters) override { impedance = parameters.positive("Impedance"); }

  double damping(const Point<dim> &, const Coefficients &inside) const override
  {
    return std::sqrt(inside.mass * inside.kappa) / impedance;
  }

  bool depends_on_time() const override { return false; }

private:
  double impedance = 1;
};

SPLITWAVE_REGISTER(Boundary, Dirichlet, "dirichlet",
                   "u = Value, imposed weakly. For pressure, 0 is a free surface.");
SPLITWAVE_REGISTER(Boundary, Neumann, "neumann", "kappa du/dn = Value. For pressure, 0 is a rigid wall.");
SPLITWAVE_REGISTER(Boundary, Absorbing, "absorbing", "kappa du/dn + sqrt(m kappa)/Z u_t = 0.");
} // namespace splitwave
