#include "base/ignored.h"

#include <splitwave/base/grid.h>
#include <splitwave/base/log.h>
#include <splitwave/physics/material/interface.h>

namespace splitwave
{
namespace
{
/// What real media keep to, in any usual units.
struct Quantity
{
  const char *plural;
  std::vector<std::string> columns;
  double lowest;
  double highest;
  double contrast;
};

const Quantity speed_of_sound{"speeds", {"vp", "v", "c", "speed", "velocity", "vel"}, 1e-6, 1e10, 200};
const Quantity mass_density{"densities", {"rho", "density", "dens"}, 1e-20, 1e10, 1e6};

/// An odd value is only warned of, since the units are free and the mesh may not reach it.
std::unique_ptr<Grid> read_quantity(const Quantity &quantity, const Parameters &parameters,
                                    const std::string &file_parameter, double scale)
{
  auto grid = std::make_unique<Grid>(parameters, file_parameter, scale, quantity.columns);
  const auto [lowest, highest] = grid->range();
  const bool is_marker =
      highest > lowest && (highest == 9999 || highest == 99999 || highest == 32767 || highest == 65535);
  if (is_marker || scale * lowest < quantity.lowest || scale * highest > quantity.highest ||
      highest > quantity.contrast * lowest)
    log::warning(parameters.place(file_parameter), ": the ", quantity.plural, " run from ", scale * lowest,
                 " to ", scale * highest,
                 ", which is unlikely. Check for values that mark missing data, for mixed units ",
                 "and for the byte order.");
  return grid;
}
} // namespace

template <int dim>
class GridMaterial : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "File", "", "The wave speeds.");
    declare(prm, "Scale", "1", "Multiplies the speeds, as 1000 does for a file in km/s.");
    declare(prm, "Density file", "", "The densities, on the same grid.");
    declare(prm, "Density scale", "1", "Multiplies these.");
    declare(prm, "Density", "1", "The density where there is no file of them.");
    Grid::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    speeds = read_quantity(speed_of_sound, parameters, "File", parameters.positive("Scale"));
    if (parameters.has("Density file"))
      densities =
          read_quantity(mass_density, parameters, "Density file", parameters.positive("Density scale"));
    density = parameters.positive("Density");
    if (densities)
      warn_if_set(parameters, "Density", "there is a Density file");
    else
      warn_if_set(parameters, "Density scale", "there is no Density file");
  }

  Coefficients at(const Point<dim> &x) const override
  {
    return Coefficients::from_speed(speeds->at(to_position(x)),
                                    densities ? densities->at(to_position(x)) : density);
  }

  Coefficients in_cell(const Cell &cell, int) const override
  {
    for (int corner = 0; corner <= dim; ++corner)
      speeds->require_inside(cell.corners[corner]);
    for (const Grid *grid : {speeds.get(), densities.get()})
      if (grid != nullptr)
        grid->require_ground(std::span(cell.corners).first(dim + 1));
    return this->at_position(centre(cell, dim));
  }

  double sample_spacing() const override { return speeds->finest_spacing(); }

private:
  std::unique_ptr<Grid> speeds;
  std::unique_ptr<Grid> densities;
  double density = 1;
};

SPLITWAVE_REGISTER(Material, GridMaterial, "grid",
                   "Speeds, and optionally densities, from a regular grid: raw, NumPy, SEG-Y, Seismic Unix, "
                   "RSF, ESRI or a table. "
                   "They are multilinear between the samples.");
} // namespace splitwave
