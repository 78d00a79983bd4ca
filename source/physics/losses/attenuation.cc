#include "physics/losses/attenuation.h"

#include "base/ignored.h"

#include <splitwave/base/log.h>

#include <numbers>

namespace splitwave
{
namespace
{
constexpr double usual_accuracy = 0.01;
constexpr double nepers_per_decibel = std::numbers::ln10 / 20;

/// At Q = 0.5 a wave keeps 2% of its amplitude over a wavelength, and the mass that sets the step vanishes.
constexpr double most_loss = 2;

/// A plugin's parameter of the same name is the plugin's.
bool is_given(const Parameters &parameters, const std::string &name)
{
  return !parameters.declared_by_model(name) && parameters.has(name);
}

void warn_if_given(const Parameters &parameters, const std::string &name, const std::string &reason)
{
  if (is_given(parameters, name))
    warn_if_set(parameters, name, reason);
}
} // namespace

std::vector<Declaration> Attenuation::declarations()
{
  return {{"Q", "",
           "The quality factor, the same at all frequencies: a number or a formula in x, y and z. "
           "Without it or `Attenuation` the material has no losses."},
          {"Q file", "", "Q for a `grid`, laid out like its speeds."},
          {"Attenuation", "",
           "In place of `Q`: the loss at the reference frequency in dB per unit of length, as a number or a "
           "formula."},
          {"Attenuation power", "1", "`Attenuation` grows with this power of the frequency, from 0 to 2."},
          {"Reference frequency", "",
           "Where the speed is the phase speed, in cycles per unit of time. The highest `Frequency` of a "
           "wavelet, if left out."},
          {"Attenuation accuracy", text(usual_accuracy),
           "The largest error of the wave number in the wavelets' band, relative to the attenuation. "
           "Each term of the fit gains a factor of about 5."}};
}

std::optional<Attenuation> Attenuation::read(const Parameters &parameters)
{
  std::vector<std::string> given;
  for (const char *name : {"Q", "Q file", "Attenuation"})
    if (is_given(parameters, name))
      given.emplace_back(name);
  if (given.size() > 1)
    parameters.reject(given[1], given[0], " is set too. Give only one of Q, Q file and Attenuation.");
  if (!is_given(parameters, "Attenuation"))
    warn_if_given(parameters, "Attenuation power", "Attenuation is not set");
  if (!given.empty())
    return Attenuation(parameters, given[0]);
  for (const char *name : {"Reference frequency", "Attenuation accuracy"})
    warn_if_given(parameters, name, "the material has neither Q nor Attenuation");
  return std::nullopt;
}

Attenuation::Attenuation(const Parameters &parameters, const std::string &quantity)
    : place(parameters.place()), quantity_place(parameters.place(quantity)), accuracy(usual_accuracy)
{
  if (is_given(parameters, "Reference frequency"))
    law.reference_frequency = parameters.positive("Reference frequency");
  if (is_given(parameters, "Attenuation accuracy"))
    accuracy = parameters.number("Attenuation accuracy");
  if (!(accuracy >= 1e-6 && accuracy < 1))
    parameters.reject("Attenuation accuracy", "it must be at least 1e-6, and below 1.");
  if (quantity == "Attenuation")
    law.power = is_given(parameters, "Attenuation power") ? parameters.number("Attenuation power") : 1;
  if (law.power && !(*law.power >= 0 && *law.power <= 2))
    parameters.reject("Attenuation power", "it must be from 0 to 2. No passive medium has another.");

  if (quantity == "Q file")
  {
    if (!parameters.declared_by_model("Axis order"))
      parameters.reject(quantity, "it needs Model = grid. Other models take a number or a formula as Q.");
    grid = Grid(parameters, quantity, 1, {"q", "qp", "quality"});
    return;
  }
  if (!law.power && to_number(parameters.value(quantity)).value_or(1) <= 0)
    parameters.reject(quantity, "it must be positive. Leave it out for a material without losses.");
  formula = parameters.formula(quantity);
  if (formula.depends_on_time())
    parameters.reject(quantity, "a material cannot depend on t.");
}

void Attenuation::settle_reference(double stated_frequency)
{
  if (law.reference_frequency == 0)
    law.reference_frequency = stated_frequency;
  if (law.reference_frequency == 0)
    throw InputError(place, " needs a Reference frequency, as no wavelet states a Frequency. ",
                     "With losses the speed depends on the frequency, so say where it holds.");
}

double Attenuation::loss_at(const Position &x, int dim, const AnyMaterial &material) const
{
  if (!law.power)
    return 1 / (grid ? grid->at(x) : formula.positive(x));
  const double decibels = formula(x);
  if (decibels < 0)
    throw InputError(quantity_place, " is ", decibels, " at ", describe(x, dim), ". It cannot be negative.");
  return nepers_per_decibel * decibels * material.at_position(x).speed() /
         (std::numbers::pi * law.reference_frequency);
}

double Attenuation::loss_in(const Cell &cell, int dim, const AnyMaterial &material) const
{
  // These points, one towards each corner, give the mean of a quadratic.
  const double least = (1 - 1 / std::sqrt(dim + 2)) / (dim + 1);
  double sum = 0;
  for (int corner = 0; corner <= dim; ++corner)
  {
    Barycentric lambda{least, least, least, dim == 3 ? least : 0};
    lambda[corner] = 1 - dim * least;
    if (grid)
      grid->require_inside(cell.corners[corner]);
    sum += loss_at(point_at(cell, lambda), dim, material);
  }
  if (grid)
    grid->require_ground(std::span(cell.corners).first(dim + 1));
  const double loss = sum / (dim + 1);
  if (!(loss <= 1.000001 * most_loss))
    throw InputError(quantity_place, " makes Q = ", 1 / loss, " at ", describe(centre(cell, dim), dim),
                     ", and no wave travels below Q = ", 1 / most_loss, ". ",
                     law.power ? "Check that it is in dB per unit of length, and the Reference frequency."
                               : "Give Q itself, and not 1/Q.");
  return loss;
}

MediumFit Attenuation::fit(double weakest, double strongest, const Excitation &excitation) const
{
  const Band band = excitation.band.value_or(Excitation::band_around(law.reference_frequency));
  for (const double edge : {band.lowest, band.highest})
    if (const Complex slowness = law.slowness(strongest, edge); !(-slowness.imag() < slowness.real()))
      throw InputError(quantity_place, ": at the frequency ", rounded_down(edge),
                       ", which the run must cover, that is more loss than a wave can have. ",
                       "Check its unit, the Attenuation power and the Reference frequency.");
  MediumFit found = MediumFit::of(law, weakest, strongest, band, accuracy);
  log::info(place, ": attenuation by ", found.poles.size(), found.poles.size() == 1 ? " term" : " terms",
            " in the band from ", rounded_down(band.lowest), " to ", rounded_down(band.highest),
            excitation.band ? "" : ", as no wavelet gives one", ", with an error of ",
            rounded_down(found.error), " in the fit. The reference frequency is ", law.reference_frequency,
            '.');
  if (found.error > 2 * accuracy)
    log::warning(place, ": the fit of the attenuation has an error of ", rounded_down(found.error),
                 ", and more terms do not help. Narrow the wavelets' band, or raise Attenuation accuracy.");
  return found;
}
} // namespace splitwave
