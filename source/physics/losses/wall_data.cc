#include "physics/losses/wall_data.h"

#include "physics/losses/curve_fit.h"
#include "physics/losses/wall_fit.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>
#include <splitwave/base/table.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
/// Of a wavelet's energy.
constexpr double most_missed = 0.1;

/// Laboratories do measure coefficients above 1, by diffraction at a sample's edges, but none this large.
constexpr double largest_coefficient = 1.5;

constexpr std::size_t most_bands = 100;

void report(const std::string &place, const WallFit &fit, const std::vector<double> &frequencies,
            const char *quantity)
{
  const std::size_t count = fit.filter.resonances.size();
  log::info(place, ": a passive fit with ", count, count == 1 ? " pair" : " pairs", " of poles from ",
            rounded_down(frequencies.front()), " to ", rounded_down(frequencies.back()),
            ", with an error of ", fit.error > 1e-12 ? rounded_down(fit.error) : 0, " in the ", quantity,
            '.');
}

Admittance fit_and_judge(const std::string &place, const std::vector<double> &frequencies,
                         std::vector<Complex> reflections)
{
  const auto strongest = std::ranges::max_element(reflections, {}, [](Complex r) { return std::abs(r); });
  if (std::abs(*strongest) > 1 + 1e-6)
    log::warning(place, ": the wall is active, not passive: at the frequency ",
                 frequencies[strongest - reflections.begin()],
                 " the real part of its impedance is negative, so it would reflect more than it receives. ",
                 "The run takes a passive wall, which reflects all there.");
  const WallFit fit = fit_reflections(frequencies, reflections);
  report(place, fit, frequencies, "reflection");
  if (fit.error <= wall_accuracy)
    return fit.filter;

  for (Complex &reflection : reflections)
    reflection = std::conj(reflection);
  if (const double mirrored = fit_reflections(frequencies, reflections).error; mirrored < fit.error / 2)
    log::warning(place,
                 ": the impedance seems to have the other sign convention, exp(-i omega t). As it is, ",
                 "the fit is off by ", rounded_down(fit.error),
                 " in the reflection. Change the sign of the imaginary part, which lets a causal wall fit.");
  else if (fit.error > 2 * wall_accuracy)
    log::warning(place, ": the passive fit is off by up to ", rounded_down(fit.error),
                 " in the reflection. The impedance is noisy, or no causal wall has it.");
  return fit.filter;
}

/// Those of the frequency, the real part and the imaginary part.
std::array<std::size_t, 3> columns_in(const Table &table, const Parameters &parameters)
{
  const char *form = "A table needs the three columns frequency,real,imaginary, for Z/(rho c).";
  if (table.n_columns != 3)
    parameters.reject("File", "it has ", table.n_columns, table.n_columns == 1 ? " column. " : " columns. ",
                      form);
  std::array<std::size_t, 3> named{3, 3, 3};
  for (std::size_t column = 0; column < table.names.size(); ++column)
  {
    const std::string name = folded(table.names[column]);
    if (name.find("phase") != std::string::npos || name.find("angle") != std::string::npos)
      parameters.reject("File", "it has the column ", quote(table.names[column]), ". ", form);
    if (name.find("imag") != std::string::npos || name.starts_with("im") || name.starts_with("react"))
      named[2] = column;
    else if (name.find("real") != std::string::npos || name.starts_with("re"))
      named[1] = column;
  }
  if (named[1] == 3 || named[2] == 3)
    return {0, 1, 2};
  return {3 - named[1] - named[2], named[1], named[2]};
}
} // namespace

void ImpedanceTable::read(const Parameters &parameters)
{
  const std::string file = parameters.input_file("File");
  const Table table = parse_table(read_bytes(file, limits::data_bytes), file);
  const auto [of_frequency, of_real, of_imaginary] = columns_in(table, parameters);
  std::map<double, Complex> sorted;
  for (std::size_t row = 0; row < table.lines.size(); ++row)
  {
    const double *values = &table.values[3 * row], frequency = values[of_frequency];
    const Complex impedance(values[of_real], values[of_imaginary]), reflection = -reflection_of(impedance);
    const std::string place = text(file, ':', table.lines[row]);
    if (frequency != 0 && !(frequency > 1e-30 && frequency < 1e30))
      throw InputError(place, ": the frequency is ", frequency,
                       ". It must be positive, and of a usual size.");
    if (!std::isfinite(std::abs(reflection)))
      throw InputError(place, ": a wall with Z = ", impedance.real(),
                       " is active, and reflects without bound.");
    if (frequency > 0 && sorted.try_emplace(frequency, reflection).first->second != reflection)
      throw InputError(place, ": the frequency ", frequency, " comes twice, with different impedances.");
  }
  if (sorted.size() < 2)
    parameters.reject("File", "a table needs two or more positive frequencies. ",
                      "For one real impedance, set Model = absorbing.");
  for (const auto &[frequency, reflection] : sorted)
  {
    frequencies.push_back(frequency);
    reflections.push_back(reflection);
  }
}

Admittance ImpedanceTable::fit(const std::string &place, const Excitation &excitation) const
{
  if (const double missed = excitation.share_outside({frequencies.front(), frequencies.back()});
      missed > most_missed)
    log::warning(
        place, ": its table, from ", frequencies.front(), " to ", frequencies.back(),
        ", misses much of the wavelet's band, from ", rounded_down(excitation.band->lowest), " to ",
        rounded_down(excitation.band->highest), ". ", std::lround(100 * missed),
        "% of the energy is outside it, where the wall is a guess. Extend the table, or check its unit.");
  return fit_and_judge(place, frequencies, reflections);
}

void DataSheet::read(const Parameters &parameters)
{
  bands = parameters.numbers("Bands");
  coefficients = parameters.numbers("Coefficients");
  if (!(bands.front() > 1e-30 && bands.back() < 1e30) ||
      std::ranges::adjacent_find(bands, std::greater_equal()) != bands.end())
    parameters.reject("Bands", "the frequencies must be positive, and ascend.");
  if (bands.size() > most_bands)
    parameters.reject("Bands", "that is past the limit of ", most_bands, " bands.");
  if (coefficients.size() != bands.size())
    parameters.reject("Coefficients", "there are ", coefficients.size(), " of them for ", bands.size(),
                      " Bands. Give one for each, with a point in decimals.");
  const auto [lowest, highest] = std::ranges::minmax(coefficients);
  if (lowest < 0 || highest > largest_coefficient)
    parameters.reject("Coefficients", "each must be from 0 to 1, as a fraction and not in percent.");
  if (highest > most_absorption)
    log::warning(parameters.place("Coefficients"), ": no locally reacting wall absorbs more than 0.951 at ",
                 "random incidence, so the run takes that in place of each larger coefficient.");
  for (double &coefficient : coefficients)
    coefficient = std::min(coefficient, most_absorption);
}

Admittance DataSheet::fit(const std::string &place, const Excitation &excitation) const
{
  const WallFit found = fit_absorption(bands, coefficients);
  report(place, found, bands, "absorption");
  if (found.error > 5 * wall_accuracy)
    log::warning(place, ": the passive fit is off by up to ", rounded_down(found.error),
                 " in a coefficient. They change too steeply from band to band for a causal wall to follow.");
  if (bands.size() > 1 && excitation.share_outside({bands.front() / 8, 4 * bands.back()}) > 0.5)
    log::warning(place, ": its Bands miss most of the wavelet's band, from ",
                 rounded_down(excitation.band->lowest), " to ", rounded_down(excitation.band->highest),
                 ". The wall keeps about the nearest coefficient there. Add bands, or check their unit.");
  return found.filter;
}

Admittance fit_reaction(const Reaction &wall, const Coefficients &inside, Band band, const std::string &place)
{
  const std::vector<double> frequencies = geometric_series(band.lowest, band.highest, 160);
  std::vector<Complex> reflections;
  for (const double frequency : frequencies)
  {
    const Complex admittance = wall.admittance(frequency, inside);
    if (!std::isfinite(std::abs(reflections.emplace_back(reflection_of(admittance)))))
      throw InputError(place, " gives an admittance of ", admittance, " at the frequency ", frequency,
                       ". It must be finite, with a real part that is not negative.");
  }
  return fit_and_judge(place, frequencies, reflections);
}

bool reacts(const AnyBoundary &boundary)
{
  return dynamic_cast<const WallData *>(&boundary) != nullptr ||
         dynamic_cast<const Reaction *>(&boundary) != nullptr;
}
} // namespace splitwave
