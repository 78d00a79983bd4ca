#include "output/sound/sound.h"

#include "output/record.h"
#include "output/sound/wav.h"

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/output/series.h>

#include <algorithm>
#include <iomanip>

namespace splitwave
{
namespace
{
constexpr double loudest_sample = 0.9;
constexpr std::size_t n_curve_points = 501;

/// For each receiver and each octave.
using Figures = std::vector<std::vector<BandFigures>>;

/// Returns their gain.
double write_wav_files(const std::vector<ImpulseResponse> &responses, double end,
                       const std::vector<std::string> &names, OutputDirectory &directory)
{
  double peak = 0;
  for (const ImpulseResponse &response : responses)
    for (const double sample : response.audio_samples(end))
      peak = std::max(peak, std::abs(sample));
  const double gain = std::isnormal(peak) ? loudest_sample / peak : 1;
  for (std::size_t k = 0; k < responses.size(); ++k)
  {
    std::vector<double> samples = responses[k].audio_samples(end);
    for (double &sample : samples)
      sample *= gain;
    write_wav(directory.claim(files::partial), samples, audio_rate);
    directory.rename(files::partial, names[k]);
  }
  return gain;
}

std::string frequency_table(const SoundPlan &plan, const std::vector<ImpulseResponse> &responses)
{
  std::ostringstream table;
  table << "frequency";
  for (const std::string &receiver : plan.receivers)
    table << ',' << csv_field(receiver);
  for (std::size_t line = 0; line < responses[0].lines.size(); ++line)
    if (const double frequency = responses[0].frequency(line);
        frequency >= plan.band.trusted.lowest && frequency <= plan.band.trusted.highest)
    {
      table << '\n' << all_digits(frequency);
      for (const ImpulseResponse &response : responses)
        table << ',' << 20 * std::log10(std::max(std::abs(response.lines[line]), 1e-30));
    }
  return table.str() + '\n';
}

std::string decay_table(const SoundPlan &plan, const std::vector<Octave> &octaves, const Figures &figures,
                        double length)
{
  std::ostringstream table;
  table << 't';
  for (const std::string &receiver : plan.receivers)
    for (const Octave &octave : octaves)
      table << ',' << csv_field(text(receiver, ' ', octave.nominal(), " Hz"));
  for (std::size_t k = 0; k < n_curve_points; ++k)
  {
    table << '\n' << length * static_cast<double>(k) / (n_curve_points - 1);
    for (const std::vector<BandFigures> &bands : figures)
      for (const BandFigures &band : bands)
        table << ',' << band.decay_curve[k];
  }
  return table.str() + '\n';
}

std::string figure_table(const SoundPlan &plan, const std::vector<Octave> &octaves, const Figures &figures)
{
  std::ostringstream table;
  table << std::setprecision(4) << "receiver,band," << join({figure_names.begin(), figure_names.end()}, ",");
  for (std::size_t receiver = 0; receiver < figures.size(); ++receiver)
    for (std::size_t band = 0; band < octaves.size(); ++band)
    {
      table << '\n' << csv_field(plan.receivers[receiver]) << ',' << octaves[band].nominal();
      for (const Figure &figure : figures[receiver][band].figures)
        if (table << ','; figure.value)
          table << *figure.value;
    }
  return table.str() + '\n';
}

/// The figures that are empty for one reason.
struct Gaps
{
  std::string subject() const { return count > 1 ? text(first, " and ", count - 1, " more figures") : first; }

  std::size_t count = 0;
  std::string first;
};

void warn_of_gaps(const SoundPlan &plan, const std::vector<Octave> &octaves, const Figures &figures,
                  double end)
{
  Gaps too_short, too_fast;
  double time_lacking = 0;
  for (std::size_t receiver = 0; receiver < figures.size(); ++receiver)
    for (std::size_t band = 0; band < octaves.size(); ++band)
      for (std::size_t k = 0; k < figure_names.size(); ++k)
        if (const Figure &figure = figures[receiver][band].figures[k]; !figure.value)
        {
          if (Gaps &gaps = figure.is_too_fast ? too_fast : too_short; gaps.count++ == 0)
            gaps.first = text(figure_names[k], " at ", octaves[band].nominal(), " Hz for ",
                              quote(plan.receivers[receiver]));
          time_lacking = std::max(time_lacking, figure.time_lacking);
        }
  if (too_short.count > 0)
    log::warning(files::acoustics, ": the record is too short for ", too_short.subject(),
                 ", left empty. Raise Time/End",
                 time_lacking > 0 ? text(" to ", rounded_down(1.15 * (end + time_lacking)), " or more")
                                  : " until the sound has died away",
                 ", and go on with --resume.");
  if (too_fast.count > 0)
    log::warning(files::acoustics, ": the sound dies away about as fast as the octave filter rings for ",
                 too_fast.subject(), ", left empty. The band has no reverberation to measure.");
}
} // namespace

std::vector<std::string> SoundPlan::file_names() const
{
  std::vector<std::string> names = wav_files;
  names.insert(names.end(), {files::frequency_response, files::decay});
  if (writes_figures)
    names.push_back(files::acoustics);
  return names;
}

SoundSummary write_sound(const SoundPlan &plan, OutputDirectory &directory)
{
  SoundSummary summary{{plan.band.trusted.lowest, plan.band.trusted.highest}, plan.wav_files};
  if (!parallel::is_root())
    return summary;
  const Columns columns = read_columns(directory.path / files::receivers, plan.receivers.size() + 1);
  const double end = columns[0].back();
  const std::vector<Octave> octaves = octaves_within(plan.band.trusted);
  std::vector<ImpulseResponse> responses;
  Figures figures;
  for (auto trace = columns.begin() + 1; trace != columns.end(); ++trace)
  {
    responses.push_back(plan.deconvolution(columns[0], *trace));
    figures.push_back(room_figures(responses.back(), octaves, n_curve_points));
  }

  if (!plan.wav_files.empty())
    summary.wav_gain = write_wav_files(responses, end, plan.wav_files, directory);
  directory.write(files::frequency_response, frequency_table(plan, responses));
  if (!octaves.empty())
    directory.write(files::decay, decay_table(plan, octaves, figures, responses[0].length));
  if (plan.writes_figures)
  {
    directory.write(files::acoustics, figure_table(plan, octaves, figures));
    warn_of_gaps(plan, octaves, figures, end);
  }
  return summary;
}
} // namespace splitwave
