#include <splitwave/physics/material/interface.h>

namespace splitwave
{
namespace
{
void declare_quantities(ParameterHandler &prm)
{
  declare(prm, "Kappa", "", "The coefficient kappa, with m = 1. Give this or `Speed`.");
  declare(prm, "Speed", "", "The wave speed c, so that m = 1/(rho c^2) and kappa = 1/rho.");
  declare(prm, "Density", "", "The density rho that goes with `Speed`. 1, if left out.");
}

void check_quantities(const Parameters &parameters)
{
  if (!parameters.has("Kappa") && !parameters.has("Speed"))
    throw InputError(parameters.place(), " needs Kappa or Speed.");
  for (const char *other : {"Speed", "Density"})
    if (parameters.has("Kappa") && parameters.has(other))
      parameters.reject(other, "Kappa is set too. Give either Kappa, or Speed and Density.");
}

/// `quantity` gives a parameter's value by its name.
template <class Quantity>
Coefficients combine(bool has_kappa, bool has_density, const Quantity &quantity)
{
  if (has_kappa)
    return {quantity("Kappa")};
  return Coefficients::from_speed(quantity("Speed"), has_density ? quantity("Density") : 1);
}
} // namespace

template <int dim>
class ConstantMaterial : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { declare_quantities(prm); }

  void initialize(const Parameters &parameters) override
  {
    check_quantities(parameters);
    coefficients = combine(parameters.has("Kappa"), parameters.has("Density"),
                           [&](const char *name) { return parameters.positive(name); });
  }

  Coefficients at(const Point<dim> &) const override { return coefficients; }

private:
  Coefficients coefficients{1};
};

template <int dim>
class FormulaMaterial : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { declare_quantities(prm); }

  void initialize(const Parameters &parameters) override
  {
    check_quantities(parameters);
    if (parameters.has("Kappa") && parameters.choice("Sampling") == "exact")
      parameters.reject("Kappa",
                        "with Sampling = exact only the speed varies within a cell, and kappa does not. ",
                        "Give Speed and Density, or choose another Sampling.");
    for (const char *name : {"Kappa", "Speed", "Density"})
    {
      if (!parameters.has(name))
        continue;
      formulas[name] = parameters.formula(name);
      if (formulas[name].depends_on_time())
        parameters.reject(name, "a material cannot depend on t.");
    }
  }

  Coefficients at(const Point<dim> &x) const override
  {
    return combine(formulas.contains("Kappa"), formulas.contains("Density"),
                   [&](const char *name) { return formulas.at(name).positive(to_position(x)); });
  }

private:
  std::map<std::string, Formula> formulas;
};

SPLITWAVE_REGISTER(Material, ConstantMaterial, "constant", "The same numbers throughout the region.");
SPLITWAVE_REGISTER(Material, FormulaMaterial, "formula", "Formulas in x, y and z.");
} // namespace splitwave
