#include "output/sound/room_figures.h"

#include "base/fourier.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// How far under the range of a figure the record must end, in dB.
constexpr double margin = 10;

/// The least product of a band's width and a decay time. The filter's own is 6.
constexpr double least_width_times_decay = 8;

/// The share of the energy, in dB, past which a longer record has nothing to add.
constexpr double silence = -60;

double decibels(double ratio)
{
  return 10 * std::log10(std::max(ratio, 1e-30));
}

double share_of(double level)
{
  return std::pow(10, level / 10);
}

/// A response's samples, from its lead to its length.
class Timeline
{
public:
  explicit Timeline(const ImpulseResponse &response)
      : size(fast_fourier_size(32 * response.lines.size())),
        interval(response.period / static_cast<double>(size)), zero(count(response.lead)),
        end(zero + count(response.length))
  {
  }

  std::size_t count(double time) const { return std::lround(time / interval); }

  std::vector<double> samples(const ImpulseResponse &response) const
  {
    std::vector<double> values = response.sampled(size);
    std::ranges::rotate(values, values.end() - static_cast<std::ptrdiff_t>(zero));
    values.resize(end);
    return values;
  }

  const std::size_t size; ///< Of a period.
  const double interval;
  const std::size_t zero;
  const std::size_t end;
};

/// The first peak within 20 dB of the largest. It is sought in the middle of the passband, as the ringing of
/// the edges would pass for an earlier arrival.
std::size_t direct_sound(ImpulseResponse response, const Timeline &timeline)
{
  const double top = response.frequency(response.lines.size());
  for (std::size_t line = 0; line < response.lines.size(); ++line)
    response.lines[line] *= std::pow(std::sin(pi * response.frequency(line) / top), 2);
  std::vector<double> sizes = timeline.samples(response);
  for (double &value : sizes)
    value = std::abs(value);
  const double threshold = std::ranges::max(sizes) / 10;
  const auto reach = static_cast<std::ptrdiff_t>(timeline.count(1.25 / top));
  auto peak = sizes.begin();
  while (*peak < threshold || std::max_element(peak, peak + std::min(reach, sizes.end() - peak)) != peak)
    ++peak;
  return peak - sizes.begin();
}

/// The squares of a signal behind a causal Butterworth band-pass of order 6, over a whole period.
std::vector<double> power_in(const Octave &octave, std::span<const double> signal, const Timeline &timeline)
{
  std::vector<std::complex<double>> lines = fourier_transform(signal, timeline.size);
  lines[0] = 0;
  for (std::size_t line = 1; line < lines.size(); ++line)
  {
    const double frequency =
        static_cast<double>(line) / static_cast<double>(timeline.size) / timeline.interval;
    const std::complex<double> s(0, (frequency - std::pow(octave.middle(), 2) / frequency) / octave.width());
    lines[line] /= (s + 1.0) * (s * s + s + 1.0);
  }
  std::vector<double> power = inverse_fourier_transform(std::move(lines), timeline.size);
  for (double &value : power)
    value *= value;
  return power;
}

double sum(std::span<const double> values)
{
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// One band of a response, with Schroeder's backward integral.
class Decay
{
public:
  Decay(const Octave &octave, std::span<const double> signal, const Timeline &timeline, std::size_t arrival)
      : octave(octave), signal(signal), timeline(timeline), arrival(arrival),
        remaining(power_in(octave, signal, timeline))
  {
    ringing = sum(std::span(remaining).subspan(timeline.end));
    remaining.resize(timeline.end);
    estimate_tail();
    remaining.push_back(tail);
    std::partial_sum(remaining.rbegin(), remaining.rend(), remaining.rbegin());
  }

  bool is_silent() const { return !(remaining[0] > 0); }
  double level(std::size_t sample) const
  {
    return is_silent() ? 0 : decibels(remaining[sample] / remaining[0]);
  }

  /// The time for 60 dB, from the least-squares line between two levels.
  Figure decay_time(double from, double to) const
  {
    if (const double allowed = share_of(to - margin) * remaining[0]; !(tail < allowed))
      return too_short(allowed);
    const auto reaches = [&](double level)
    { return std::ranges::lower_bound(remaining, share_of(level) * remaining[0], std::greater()); };
    const auto first = reaches(from), last = reaches(to);
    const auto n = static_cast<double>(last - first);
    double moment = 0;
    for (auto energy = first; energy != last; ++energy)
      moment += (static_cast<double>(energy - first) - (n - 1) / 2) * decibels(*energy / remaining[0]);
    const double time = -60 * timeline.interval * n * (n * n - 1) / 12 / moment;
    return time * octave.width() >= least_width_times_decay ? Figure{time} : Figure{.is_too_fast = true};
  }

  Figure clarity(double time) const
  {
    const auto [early, late] = energies(time);
    const double allowed = std::max(share_of(-margin) * late, share_of(silence) * early);
    return early > 0 && tail < allowed ? Figure{decibels(early / late)} : too_short(allowed);
  }

  Figure definition(double time) const
  {
    const auto [early, late] = energies(time);
    const double allowed = share_of(-2 * margin) * (early + late);
    return early > 0 && tail < allowed ? Figure{early / (early + late)} : too_short(allowed);
  }

private:
  /// The decay goes on as it did from the third quarter of the record to the fourth. Where it has all but
  /// stopped, as in a rigid room or at the level of rounding, nine more such quarters stand in.
  void estimate_tail()
  {
    const std::size_t quarter = (timeline.end - arrival) / 4;
    const double duration = static_cast<double>(quarter) * timeline.interval;
    const std::span<const double> power = remaining;
    const double fourth = sum(power.last(quarter)), third = sum(power.last(2 * quarter).first(quarter));
    if (duration * octave.width() < 1) // Too short to tell a decay from a swing.
      tail = 9 * (sum(power) + ringing);
    else if (fourth >= 0.9 * third)
      tail = 9 * fourth;
    else
    {
      tail = fourth * fourth / (third - fourth);
      time_constant = duration / std::log(third / fourth);
    }
  }

  /// Before and after a time from the direct sound; zeros if the record ends sooner. The response is cut
  /// before it is filtered, so that the filter's delay moves no energy across the cut.
  std::pair<double, double> energies(double time) const
  {
    const std::size_t cut = arrival + timeline.count(time);
    if (cut >= timeline.end)
      return {0, 0};
    const std::vector<double> late = power_in(octave, signal.subspan(cut), timeline);
    return {sum(power_in(octave, signal.first(cut), timeline)),
            sum(std::span(late).first(timeline.end - cut)) + tail};
  }

  Figure too_short(double allowed_tail) const
  {
    const bool is_known = allowed_tail > 0 && tail > allowed_tail;
    return {.time_lacking = is_known ? time_constant * std::log(tail / allowed_tail) : 0};
  }

  Octave octave;
  std::span<const double> signal;
  const Timeline &timeline;
  std::size_t arrival;
  std::vector<double> remaining;
  double ringing = 0;       ///< The energy that is still in the filter at the end.
  double tail = 0;          ///< All that would come after the end.
  double time_constant = 0; ///< Of that, or 0 if it is not known.
};
} // namespace

double Octave::nominal() const
{
  return number >= -3   ? std::ldexp(1000, number)
         : number == -4 ? 63
         : number == -5 ? 31.5
                        : std::ldexp(1024, number);
}

std::vector<Octave> octaves_within(const Band &band)
{
  std::vector<Octave> octaves;
  for (Octave octave{-10}; octave.number <= 3; ++octave.number)
    if (octave.lowest() >= band.lowest && octave.highest() <= band.highest)
      octaves.push_back(octave);
  return octaves;
}

std::vector<BandFigures> room_figures(const ImpulseResponse &response, const std::vector<Octave> &octaves,
                                      std::size_t n_curve_points)
{
  const Timeline timeline(response);
  const std::vector<double> signal = timeline.samples(response);
  const std::size_t arrival = direct_sound(response, timeline);
  std::vector<BandFigures> bands;
  for (const Octave &octave : octaves)
  {
    const Decay decay(octave, signal, timeline, arrival);
    // The early decay starts just under 0 dB, which leaves out the wait for the sound to pass the filter.
    BandFigures band{{decay.decay_time(-5, -25), decay.decay_time(-5, -35), decay.decay_time(-0.1, -10),
                      decay.clarity(0.05), decay.clarity(0.08), decay.definition(0.05)},
                     {}};
    for (std::size_t k = 0; k < n_curve_points; ++k)
      band.decay_curve.push_back(
          decay.level(timeline.zero + k * (timeline.end - timeline.zero) / (n_curve_points - 1)));
    bands.push_back(std::move(band));
  }
  return bands;
}
} // namespace splitwave
