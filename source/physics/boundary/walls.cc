#include "physics/losses/wall_data.h"

#include <splitwave/base/log.h>
#include <splitwave/physics/boundary/reacting.h>

#include <numbers>
#include <utility>

namespace splitwave
{
template <int dim>
class ImpedanceWall : public Boundary<dim>, public ImpedanceTable
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "File", "", "A table `frequency,real,imaginary` of Z/(rho c), with time as exp(i omega t).");
  }

  void initialize(const Parameters &parameters) override { read(parameters); }
  bool depends_on_time() const override { return false; }
};

template <int dim>
class AbsorptionWall : public Boundary<dim>, public DataSheet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Bands", "125, 250, 500, 1000, 2000, 4000", "The centre frequencies, in ascending order.");
    declare(prm, "Coefficients", "", "The absorption at random incidence in each band, from 0 to 0.951.");
  }

  void initialize(const Parameters &parameters) override { read(parameters); }
  bool depends_on_time() const override { return false; }
};

/// Miki, "Acoustical properties of porous materials: modifications of Delany-Bazley models" (1990).
template <int dim>
class PorousWall : public ReactingWall<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Flow resistivity", "", "Of the layer, in Pa s/m^2.");
    declare(prm, "Thickness", "", "Of the layer, in m.");
    declare(prm, "Air gap", "0", "Between the layer and the rigid wall, in m.");
  }

  void initialize(const Parameters &parameters) override
  {
    place = parameters.place();
    resistivity = parameters.positive("Flow resistivity");
    thickness = parameters.positive("Thickness");
    gap = parameters.number("Air gap");
    if (gap < 0)
      parameters.reject("Air gap", "it cannot be negative.");
    if (resistivity < 500)
      log::warning(parameters.place("Flow resistivity"),
                   " is far below that of real absorbers. It is in Pa s/m^2, so 10 kPa s/m^2 is 10000.");
    if (thickness + gap > 5)
      log::warning(place, ": the layer and its gap are ", thickness + gap,
                   " m thick. They are in m, not mm.");
  }

  Complex admittance(double frequency, const Coefficients &inside) const override
  {
    if ((inside.speed() < 250 || inside.speed() > 500) && !std::exchange(has_warned, true))
      log::warning(place, ": Miki's model is for air, in m and s, but the speed at this wall is ",
                   inside.speed(), '.');
    const double ratio = frequency / resistivity, in_air = 2 * std::numbers::pi * frequency / inside.speed();
    const Complex impedance = 1.0 + Complex(0.0699, -0.107) * std::pow(ratio, -0.632),
                  wave_number = in_air * (1.0 + Complex(0.109, -0.160) * std::pow(ratio, -0.618));
    const Complex behind(0, std::tan(in_air * gap)), turn = Complex(0, 1) * std::tan(wave_number * thickness);
    const Complex result = (behind + turn / impedance) / (1.0 + impedance * behind * turn);

    // The model is a fit to measurements, and turns slightly active far below their frequencies.
    return {std::max(result.real(), 0.0), result.imag()};
  }

private:
  std::string place;
  double resistivity = 0;
  double thickness = 0;
  double gap = 0;
  mutable bool has_warned = false;
};

SPLITWAVE_REGISTER(Boundary, ImpedanceWall, "impedance",
                   "A locally reacting wall, fitted to a table of its impedance. It takes no wavelet.");
SPLITWAVE_REGISTER(Boundary, AbsorptionWall, "absorption",
                   "A locally reacting wall with the absorption coefficients of a data sheet.");
SPLITWAVE_REGISTER(Boundary, PorousWall, "porous", "A porous layer on a rigid wall in air, by Miki's model.");
} // namespace splitwave
