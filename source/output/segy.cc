#include <splitwave/output/segy.h>

#include "record.h"
#include "segy_writer.h"
#include "survey_segy.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>

#include <algorithm>

namespace splitwave
{
namespace
{
constexpr int largest_short = SegySampling::largest_short;

double n_samples(double end, double microseconds)
{
  return std::floor(1e6 * end / microseconds + 1e-6) + 1;
}

std::vector<double> times_of(double end, double microseconds)
{
  std::vector<double> times(static_cast<std::size_t>(n_samples(end, microseconds)));
  for (std::size_t k = 0; k < times.size(); ++k)
    times[k] = 1e-6 * microseconds * static_cast<double>(k);
  return times;
}

std::vector<double> resampled(const std::vector<double> &times, const std::vector<double> &values,
                              const std::vector<double> &new_times)
{
  std::vector<double> samples(new_times.size());
  std::transform(new_times.begin(), new_times.end(), samples.begin(),
                 [&](double t) { return interpolate(times, values, t); });
  return samples;
}

/// Whether cubics through samples so far apart give the traces back, to 5%.
bool keeps_shape(const Columns &columns, double microseconds)
{
  const std::vector<double> &steps = columns[0], times = times_of(steps.back(), microseconds);
  if (times.size() >= steps.size())
    return true;
  // The tail past the last sample counts where it is much of the record.
  const double end = times.back() < 0.9 * steps.back() ? steps.back() : times.back();
  double lost = 0, whole = 0;
  for (auto trace = columns.begin() + 1; trace != columns.end(); ++trace)
  {
    const std::vector<double> samples = resampled(steps, *trace, times);
    for (std::size_t k = 0; k < steps.size(); ++k)
    {
      lost += steps[k] <= end ? std::pow(interpolate(times, samples, steps[k]) - (*trace)[k], 2) : 0;
      whole += std::pow((*trace)[k], 2);
    }
  }
  return lost <= 0.05 * 0.05 * whole;
}

/// Without the rounding error of a product such as 1e6 * 0.004.
double in_microseconds(double seconds)
{
  const double microseconds = 1e6 * seconds, whole = std::round(microseconds);
  return whole >= 1 && std::abs(microseconds - whole) <= 1e-6 ? whole : microseconds;
}

/// Cut to whole microseconds if revision 1 has room for them, and else to two digits.
double tidied(double microseconds)
{
  if (microseconds >= 1 && microseconds <= largest_short)
    return std::floor(microseconds);
  const double power = std::floor(std::log10(microseconds)) - 1, unit = std::pow(10, std::abs(power));
  return power < 0 ? std::floor(microseconds * unit + 1e-6) / unit
                   : std::floor(microseconds / unit + 1e-6) * unit;
}

double choose_microseconds(const Columns &columns, const Survey &survey, const std::string &name)
{
  if (survey.asked_interval)
  {
    if (!keeps_shape(columns, in_microseconds(*survey.asked_interval)))
      log::warning(
          name, ": the SEG-Y interval of ", *survey.asked_interval,
          " is too coarse for these traces, and changes their shape. Shorten it, or leave it at auto.");
    return in_microseconds(*survey.asked_interval);
  }
  // The step, unless that makes a trace too long. The margin is for what `tidied` cuts off.
  const double length = 1e6 * columns[0].back();
  const double usual = length / std::min(static_cast<double>(columns[0].size() - 1), 0.9 * largest_short);
  double microseconds = survey.microseconds > 0 ? survey.microseconds : tidied(usual);
  while (!keeps_shape(columns, microseconds))
    microseconds = tidied(std::min(microseconds / 2, usual));
  return microseconds;
}
} // namespace

int segy_interval(std::optional<double> asked, double step, double end, const std::string &place)
{
  constexpr double most_samples = 1e8;
  double microseconds = asked ? in_microseconds(*asked) : std::max(1.0, std::floor(1e6 * step + 1e-6));
  if (!asked)
    microseconds = std::min<double>(largest_short,
                                    microseconds * std::ceil(n_samples(end, microseconds) / largest_short));
  const double count = n_samples(end, microseconds);
  if (asked && (count < 2 || count > most_samples))
    throw InputError(place, ": a SEG-Y trace has from 2 to the limit of ", most_samples,
                     " samples, and this interval gives ", count, ". It is in seconds.");
  const bool fits = count >= 2 && count <= largest_short &&
                    SegySampling{microseconds, static_cast<int>(count)}.fits_revision_1();
  return fits ? static_cast<int>(microseconds) : 0;
}

void write_segy(const std::filesystem::path &csv, const Survey &survey, const std::filesystem::path &file)
{
  write_survey_segy({csv}, {survey}, file);
}

void write_survey_segy(const std::vector<std::filesystem::path> &tables, const std::vector<Survey> &shots,
                       const std::filesystem::path &file)
{
  const Survey &first = shots.front();
  Columns columns = read_columns(tables.front(), first.receivers.size() + 1);
  const double microseconds = choose_microseconds(columns, first, file.filename());
  const std::vector<double> times = times_of(columns[0].back(), microseconds);
  std::vector<SegyTrace> traces;
  traces.reserve(shots.size() * first.receivers.size());
  for (int shot = 0; shot < std::ssize(shots); ++shot)
    for (int channel = 0; channel < std::ssize(first.receivers); ++channel)
      traces.push_back({shot + 1, channel + 1, shots[shot].source, shots[shot].receivers[channel]});

  SegyWriter writer(file, first.dim, {microseconds, static_cast<int>(times.size())}, std::move(traces));
  for (const std::filesystem::path &table : tables)
  {
    if (&table != &tables.front())
      columns = read_columns(table, columns.size());
    if (columns[0].empty())
      throw Error(table.string(), " is missing or empty. Remove its folder, and go on with --resume.");
    for (auto trace = columns.begin() + 1; trace != columns.end(); ++trace)
    {
      const std::vector<double> samples = resampled(columns[0], *trace, times);
      writer.append(std::vector<float>(samples.begin(), samples.end()));
    }
  }
}
} // namespace splitwave
