#include "simulation/sound_plan.h"

#include "output/sound/wav.h"
#include "simulation/checks/checks.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>

#include <algorithm>
#include <numeric>

namespace splitwave
{
namespace
{
/// At the top of the trusted band. A cell's longest edge counts as `degree` points.
constexpr double points_per_wavelength = 4, steps_per_top_period = 6;

/// Past these, in seconds and Hz, time is surely in another unit.
constexpr double longest_record = 300, lowest_top = 1;

constexpr double lowest_audible = 20;

/// Of the wavelet's energy: what may be left to play once it counts as over.
constexpr double least_energy = 1e-3;

template <class... Parts>
InputError refusal(const Case &run, const Parts &...parts)
{
  return InputError(run.place("Output", run.writes_wav ? "WAV" : "Room acoustics"), ": ", parts...);
}

bool are_alike(const WaveletSamples &a, const WaveletSamples &b)
{
  return a.start == b.start && a.interval == b.interval && a.values == b.values;
}

/// Collective. The one wavelet on which the run is a linear filter.
const Wavelet &only_wavelet(const Case &run, const Mesh &mesh)
{
  const Drive drive(run, mesh, Lining(*run.physics.layer, mesh.bounds, mesh.dim));
  if (!drive.starts_at_rest())
    throw refusal(run, "an impulse response takes a run from rest, and this one has Initial values. ",
                  "Start the wave with a source instead.");
  const Wavelet *wavelet = nullptr;
  std::string owner;
  const auto take = [&]<class Kind>(const Instance<Kind> &data, const Strength &strength)
  {
    if (strength.anywhere == 0)
      return;
    std::string name = "Boundaries/" + data.name;
    bool depends_on_time = data.model->depends_on_time();
    if constexpr (std::is_same_v<Kind, AnySource>)
    {
      name = "Sources/" + data.name;
      depends_on_time = depends_on_time && data.model->points().empty();
    }
    if (depends_on_time)
      throw refusal(run, "only a wavelet can be divided out, and the Value of ", name,
                    " depends on t. Move that into its Wavelet.");
    if (wavelet != nullptr && !are_alike({*wavelet, {0, run.end}}, {*data.wavelet, {0, run.end}}))
      throw refusal(run, "the wavelets of ", owner, " and ", name,
                    " differ, and only one can be divided out. Give them the same, or run each on its own.");
    wavelet = data.wavelet.get();
    owner = name;
  };
  for_each_data(run.physics, drive, take);
  if (wavelet == nullptr)
    throw refusal(run, "there is no source, and so no wavelet to divide out. Add one under Sources.");
  return *wavelet;
}

/// The time by which the wavelet is over.
double end_of(const Case &run, const Wavelet &wavelet)
{
  const WaveletSamples played(wavelet, {0, run.end});
  const std::vector<double> &values = played.values;
  double allowed = least_energy * std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  std::size_t last = values.size() - 1;
  for (; last > 0 && values[last] * values[last] < allowed; --last)
    allowed -= values[last] * values[last];
  if (played.peak() == 0 || played.time(last) > 0.8 * run.end)
    throw refusal(run, "the wavelet can be divided out only if it is a pulse that is over by 0.8 End = ",
                  0.8 * run.end, ". Give the source a Wavelet such as ricker, or raise Time/End.");
  return played.time(last);
}

/// Collective. The highest frequency that the run carries, and what sets it.
std::pair<double, std::string> resolution(const Case &run, const Mesh &mesh, double tau)
{
  double crossing = 0;
  for (const Cell &cell : mesh.owned())
    crossing = std::max(crossing, diameter(cell, mesh.dim) / run.physics.typical_speed(cell, mesh.dim));
  return std::min<std::pair<double, std::string>>(
      {{run.scheme.degree / (points_per_wavelength * parallel::max(crossing)), "the mesh"},
       {1 / (steps_per_top_period * tau), "the step"},
       {0.4 * audio_rate, "a rate of 48 kHz"}});
}

void check_sizes(const Case &run, std::size_t n_receivers, double tau, double top)
{
  if (run.end > longest_record || top < lowest_top)
    throw refusal(run, "time must be in seconds, with an End of at most ", longest_record,
                  " and a wavelet that reaches ", lowest_top, " Hz. Here they are ", run.end, " and ",
                  rounded_down(top), ". Give times, speeds and frequencies in SI units.");
  const auto count = static_cast<double>(n_receivers);
  if (const double bytes = count * run.end * audio_rate * wav_bytes_per_sample;
      run.writes_wav && bytes > limits::data_bytes)
    throw refusal(run, n_receivers, " files of ", run.end, " s would take ", describe_bytes(bytes),
                  ", past the limit of ", describe_bytes(limits::data_bytes), ". Take fewer receivers.");
  constexpr double copies = 3;
  require_machine_memory(copies * sizeof(double) * count * run.end / tau,
                         text("Finding the impulse responses of ", n_receivers, " receivers"));
}
} // namespace

std::optional<SoundPlan> plan_sound(const Case &run, const Mesh &mesh,
                                    const std::vector<std::string> &receivers, double tau)
{
  if (!run.writes_wav && !run.writes_room_acoustics)
    return std::nullopt;
  if (receivers.empty())
    throw refusal(run, "there are no receivers to write. Add one under Receivers.");
  const Wavelet &wavelet = only_wavelet(run, mesh);
  const double wavelet_end = end_of(run, wavelet);
  const WaveletSpectrum spectrum(wavelet, run.end);
  Passband band = Passband::of(spectrum);
  check_sizes(run, receivers.size(), tau, band.trusted.highest);

  const auto [limit, cause] = resolution(run, mesh, tau);
  const std::string bands = text("The wavelet covers ", rounded_down(band.trusted.lowest), " to ",
                                 rounded_down(band.trusted.highest), " Hz, and ", cause, " resolves up to ",
                                 rounded_down(limit), " Hz.");
  const bool is_limited = limit < band.trusted.highest;
  band.limit_to(limit);
  if (band.trusted.highest <= band.trusted.lowest)
    throw refusal(run, "no frequency is left for an impulse response. ", bands,
                  " Lower the wavelet's Frequency, and check that time is in seconds.");
  if (run.writes_room_acoustics && octaves_within(band.trusted).empty())
    throw InputError(run.place("Output", "Room acoustics"), ": no whole octave band is resolved. ", bands,
                     " Take a ricker wavelet at the Frequency of the highest band that is wanted, and cells ",
                     "and steps to suit it.");
  if (band.trusted.highest < lowest_audible)
    log::warning("The impulse responses end at ", rounded_down(band.trusted.highest),
                 " Hz, below what can be heard. Check that time is in seconds.");
  log::info("Sound:      from ", rounded_down(band.trusted.lowest), " to ",
            rounded_down(band.trusted.highest), " Hz, where ", is_limited ? cause : "the wavelet",
            " sets the limit");

  return SoundPlan{receivers, run.writes_wav ? wav_names(receivers) : std::vector<std::string>(),
                   run.writes_room_acoustics, band, Deconvolution(spectrum, band, wavelet_end, run.end)};
}
} // namespace splitwave
