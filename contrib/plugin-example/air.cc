#include <splitwave/physics/material/interface.h>

using namespace splitwave;

/// Dry air at standard pressure, as an ideal gas.
template <int dim>
class Air : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    prm.add_parameter("Temperature", celsius, "At height 0, in degrees Celsius.", Patterns::Double(-200));
    prm.add_parameter("Lapse rate", lapse_rate, "How fast it falls along the last axis, in K/m.");
  }

  Coefficients at(const Point<dim> &x) const override
  {
    constexpr double gas_constant = 287.05, adiabatic_index = 1.4, pressure = 101325;
    const double kelvin = 273.15 + celsius - lapse_rate * x[dim - 1];
    return Coefficients::from_speed(std::sqrt(adiabatic_index * gas_constant * kelvin),
                                    pressure / (gas_constant * kelvin));
  }

private:
  double celsius = 20;
  double lapse_rate = 0;
};

SPLITWAVE_REGISTER(Material, Air, "air", "Dry air whose temperature falls with height.");
