#include "simulation/checks/checks.h"

#include "physics/wavelet/spectrum.h"

namespace splitwave
{
namespace
{
/// Of a wavelet's peak: what may be lost before t = 0, and what is left once a pulse has died away.
constexpr double most_lost = 0.05;
constexpr double died_away = 0.01;

/// A run that sees less of the peak than this has not even seen the pulse arrive.
constexpr double least_seen = 1e-4;

/// A Ricker wavelet's spectrum falls to this level at this multiple of its frequency.
constexpr double edge_level = 0.1;
constexpr double ricker_edge = 2.21;

bool is_timed(const Wavelet &wavelet)
{
  return dynamic_cast<const TimedWavelet *>(&wavelet) != nullptr;
}

bool is_recorded(const Wavelet &wavelet)
{
  const auto *timed = dynamic_cast<const TimedWavelet *>(&wavelet);
  return timed != nullptr && timed->is_recorded();
}

std::string unit_hint(const Wavelet &wavelet)
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  if (!support || !is_recorded(wavelet))
    return "";
  return text(" Its file runs from t = ", support->first, " to ", support->last,
              ". If those times are in another unit than the case's, set Time scale.");
}

/// The time at which a pulse begins that has much of itself before t = 0.
std::optional<double> early_start(const Wavelet &wavelet, const WaveletSamples &played, double end)
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  if (!is_timed(wavelet) || (support && support->first >= 0))
    return std::nullopt;
  const WaveletSamples lost(wavelet, {support ? support->first : -4 * end, 0});
  const double peak =
      support ? WaveletSamples(wavelet, *support).peak() : std::max(lost.peak(), played.peak());
  const bool is_pulse = support || (lost.is_finite && lost.peak(0, 0.25) < died_away * peak &&
                                    (played.peak(0.9, 1) < died_away * peak || played.peak_time() < end / 2));
  if (!is_pulse || !(lost.peak() > most_lost * peak))
    return std::nullopt;
  std::size_t k = 0;
  while (std::abs(lost.values[k]) < least_seen * peak)
    ++k;
  return lost.time(k);
}

/// Whether a pulse is well under way when it starts. A tone or a step that is switched on then is no pulse.
bool starts_with_a_jump(const WaveletSamples &played)
{
  return std::abs(played.values.front()) > most_lost * played.peak() &&
         played.peak(0.9, 1) < died_away * played.peak();
}

/// The time of the peak of a pulse that comes after the end.
std::optional<double> late_peak(const Wavelet &wavelet, const WaveletSamples &played, double end)
{
  if (const std::optional<TimeSpan> support = support_of(wavelet))
  {
    if (support->last <= end)
      return std::nullopt;
    const WaveletSamples later(wavelet, {end, support->last});

    // A short trial of a pulse at its usual delay is no mistake. A record has noise before its pulse.
    const bool is_trial = !is_recorded(wavelet) && support->first <= 0;
    const bool is_missed = played.peak() < (is_trial ? least_seen : most_lost) * later.peak();
    return is_missed ? std::optional(later.peak_time()) : std::nullopt;
  }
  if (!is_timed(wavelet) || played.peak() > std::abs(played.values.back()))
    return std::nullopt;
  for (const double factor : {4, 64, 4096})
    if (const WaveletSamples later(wavelet, {end, factor * end});
        later.is_finite && later.peak(0.75, 1) < died_away * later.peak())
      return played.peak() < least_seen * later.peak() ? std::optional(later.peak_time()) : std::nullopt;
  return std::nullopt;
}

/// The frequency of a Ricker wavelet that is as hard to resolve as what is played up to a time.
double equivalent_frequency(const Wavelet &wavelet, double end)
{
  const WaveletSpectrum spectrum(wavelet, end);
  return std::max(spectrum.main_frequency(), spectrum.band(edge_level).highest / ricker_edge);
}

/// 0 for a ramp, or for a swell as slow as the run.
double measured_frequency(const Wavelet &wavelet, const WaveletSamples &played, double end)
{
  const std::optional<TimeSpan> support = support_of(wavelet);
  const bool is_over = support && support->last < end;
  const double jumps = is_over ? std::abs(played.values.front()) + std::abs(played.values.back()) : 0;
  if (played.variation() + jumps < 1.5 * played.peak())
    return 0;
  double frequency = equivalent_frequency(wavelet, end), fewest_periods = 2;

  // The flank of a pulse that the end cuts short looks sharper than the pulse is.
  if (!is_over && played.peak(0.75, 1) > died_away * played.peak() && frequency * end < 12)
  {
    if (is_timed(wavelet))
      frequency = std::min(frequency, equivalent_frequency(wavelet, 8 * end));
    else
      fewest_periods = 12;
  }
  return frequency * end > fewest_periods ? rounded_down(frequency) : 0;
}
} // namespace

Pitch check_wavelets(const Case &run, const Drive &drive)
{
  Pitch pitch{run.physics.frequency(), ""};
  Findings cut, late, silent;
  const auto check = [&](const auto &data, const Strength &strength)
  {
    if (!may_act(data, strength))
      return;
    const Wavelet &wavelet = *data.wavelet;
    const WaveletSamples played(wavelet, {0, run.end});
    const bool has_delay = support_of(wavelet).has_value();

    // Initial values may hold the field that the earlier part of a formula has made.
    const bool needs_its_start = has_delay || drive.starts_at_rest();
    if (const std::optional<double> start = early_start(wavelet, played, run.end); start && needs_its_start)
      cut.add(data.place, ": the run starts at t = 0, and cuts off what its wavelet plays before that. ",
              has_delay ? "Raise Delay by " : "Delay it by ", rounded_down(-1.01 * *start), " or more.");
    else if (starts_with_a_jump(played) && (drive.starts_at_rest() || played.start > 0))
      cut.add(data.place, ": its wavelet jumps to ", played.values.front(), " at t = ", played.start,
              ", as if its start were cut off, and no mesh resolves a jump. ",
              "Delay the pulse, and let it rise from 0.");
    else if (const std::optional<double> peak = late_peak(wavelet, played, run.end))
      late.add(data.place, ": its wavelet never fires before End = ", run.end,
               ". It peaks at t = ", rounded_down(*peak), ". Raise Time/End, or ",
               has_delay ? "lower Delay." : "let it start sooner.", unit_hint(wavelet));
    else if (played.peak() == 0)
      silent.add(data.place, ": its wavelet never fires: it is 0 from t = 0 to End = ", run.end,
                 ". Check its values and its times, or raise Time/End.", unit_hint(wavelet));
    else if (const double frequency = measured_frequency(wavelet, played, run.end);
             frequency > std::max(pitch.frequency, 2 * wavelet.frequency()))
      pitch = {frequency,
               text(" That frequency is measured from the wavelet of ", data.place, '.', unit_hint(wavelet)),
               &wavelet};
    else if (wavelet.frequency() == pitch.frequency)
      pitch.wavelet = &wavelet;
  };
  for_each_data(run.physics, drive, check);
  for (const Findings *findings : {&cut, &late, &silent})
    findings->warn();
  return pitch;
}
} // namespace splitwave
