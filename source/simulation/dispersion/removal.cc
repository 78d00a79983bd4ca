#include "simulation/dispersion/removal.h"

#include "physics/wavelet/spectrum.h"

#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/output/series.h>

#include <algorithm>
#include <numbers>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// Shares of a wavelet's norm: what may lie above the band, and what is next to nothing.
constexpr double most_lost = 0.03, negligible = 1e-3;

/// Of a wavelet's peak, at t = 0.
constexpr double largest_jump = 0.05;

/// An end between two steps is interpolated from this many on either side.
constexpr int reach = 4;

template <class... Parts>
InputError refusal(const Case &run, const Parts &...parts)
{
  return InputError(run.place("Time", "Dispersion"), ": ", parts..., ", or set Dispersion to keep.");
}

std::string owner_of(const Wavelet &wavelet, const Physics &physics)
{
  for (const Instance<AnyBoundary> &boundary : physics.boundaries)
    if (boundary.wavelet.get() == &wavelet)
      return "Boundaries/" + boundary.name;
  for (const Instance<AnySource> &source : physics.sources)
    if (source.wavelet.get() == &wavelet)
      return "Sources/" + source.name;
  return "a source";
}

/// A time by which a pulse that the end cuts short has shown itself.
double well_past(double end, const Wavelet &wavelet)
{
  return std::max(2 * end, wavelet.frequency() > 0 ? 8 / wavelet.frequency() : 0);
}

/// Such a pulse looks too sharp up to the end, and a record that stops at the end looks so beyond it.
double edge_of(const Wavelet &wavelet, double end, double share)
{
  return std::min(WaveletSpectrum(wavelet, end).edge(share),
                  WaveletSpectrum(wavelet, well_past(end, wavelet)).edge(share));
}

void check_band(const Case &run, const Wavelet &wavelet, const FrequencyWarp &warp)
{
  const double edge = edge_of(wavelet, run.end, most_lost), kept = passband(warp) / (2 * pi);
  if (edge > kept)
    throw refusal(run, "the wavelet of ", owner_of(wavelet, run.physics),
                  " is too wide in band for the step. It reaches the frequency ", rounded_down(edge),
                  ", and a step of ", warp.tau, " carries up to ", rounded_down(kept), ". Set Time/Step to ",
                  rounded_down(0.75 * warp.tau * kept / edge), ", smooth the wavelet");
}

/// Lagrange's polynomial through the samples around a place. Before the first, all is at rest.
double interpolate(const std::vector<double> &values, double place)
{
  const auto below = static_cast<std::int64_t>(place);
  double sum = 0;
  for (std::int64_t k = std::max<std::int64_t>(0, below + 1 - reach); k <= below + reach; ++k)
  {
    double weight = 1;
    for (std::int64_t j = below + 1 - reach; j <= below + reach; ++j)
      weight *= j == k ? 1 : (place - static_cast<double>(j)) / static_cast<double>(k - j);
    sum += weight * values[k];
  }
  return sum;
}
} // namespace

void check_removable(const Case &run)
{
  if (!run.removes_dispersion)
    return;
  if (run.integrator->frequency_map() == FrequencyMap::none)
    throw refusal(run, "the integrator ", quote(run.integrator_name),
                  " does not say how its step moves frequencies. Choose another");
  for (const Formula *initial : {&run.initial_u, &run.initial_v})
    if (initial->depends_on_space() || (*initial)({}) != 0)
      throw refusal(run, "that takes a run from rest, and this one has Initial values. ",
                    "Start the wave with a source instead");
  const auto check_value = [&](const auto &data)
  {
    if (data.model->depends_on_time())
      throw refusal(run, "time may enter through wavelets alone, and the Value of ",
                    owner_of(*data.wavelet, run.physics), " depends on t. Move that into its Wavelet");
  };
  std::ranges::for_each(run.physics.boundaries, check_value);
  for (const Instance<AnySource> &source : run.physics.sources)
    if (source.model->points().empty())
      check_value(source);
}

double top_frequency(const Case &run, const Load &load)
{
  double top = 0;
  for (const Wavelet *wavelet : load.wavelets())
  {
    if (const WaveletSamples played(*wavelet, {0, well_past(run.end, *wavelet)});
        played.start == 0 && std::abs(played.values.front()) > largest_jump * played.peak())
      throw refusal(run, "the wavelet of ", owner_of(*wavelet, run.physics), " jumps to ",
                    played.values.front(), " at t = 0, which is too wide in band for any step. ",
                    "Give it a Wavelet that rises from 0");
    // The corners of a sampled wavelet, or its noise, leave a faint tail that goes on and on.
    top = std::max(
        top, std::min(edge_of(*wavelet, run.end, negligible), 2 * edge_of(*wavelet, run.end, most_lost)));
  }
  return top;
}

DispersionRemoval::DispersionRemoval(const Case &run, const Load &load, const Clock &clock,
                                     std::size_t n_receivers)
    : run(run), clock(clock), warp(run.warp(clock.tau)),
      length(warp, 2 * pi * top_frequency(run, load), static_cast<double>(clock.last_step + reach))
{
  for (const Wavelet *wavelet : load.wavelets())
    check_band(run, *wavelet, warp);
  constexpr double work_per_step = 60;
  require_machine_memory(
      sizeof(double) * static_cast<double>(length.last_step) *
          (static_cast<double>(n_receivers) + work_per_step),
      text("Removing the dispersion from ", n_receivers, " traces of ", length.last_step, " steps"));
}

void DispersionRemoval::feed(Load &load) const
{
  load.substitute(
      [&](const Wavelet &wavelet) -> Load::Signal
      {
        std::vector<double> values;
        std::string fault;
        try
        {
          values = warped_wavelet(wavelet, warp, length.last_step);
        }
        catch (const std::exception &error)
        {
          fault = text(" (", error.what(), ')');
        }
        if (values.empty() || !std::isfinite(values.front()))
          throw refusal(run, "the wavelet of ", owner_of(wavelet, run.physics),
                        " is needed between the steps and past End too, and fails there", fault,
                        ". Define it for all times");
        return [values = std::move(values), tau = warp.tau](double t)
        {
          const auto step = static_cast<std::size_t>(std::llround(t / tau));
          return step < values.size() ? values[step] : 0;
        };
      });
}

void DispersionRemoval::write_traces(OutputDirectory &directory, const std::vector<std::string> &names) const
{
  if (!parallel::is_root())
    return;
  std::vector<std::vector<double>> traces =
      read_series(directory.path / files::raw_receivers, names.size(), length.last_step + 1);
  const TraceTransform transform(warp, length);
  for (std::vector<double> &trace : traces)
    transform.apply_to(trace);

  Series series(directory.claim(files::partial), names, std::nullopt);
  std::vector<double> rows;
  for (std::int64_t step = 0; step <= clock.last_step; ++step)
  {
    rows.push_back(clock.time(step));
    for (const std::vector<double> &trace : traces)
      rows.push_back(trace[step]);
    if (constexpr std::size_t batch = 1 << 16; rows.size() >= batch)
    {
      series.add_rows(rows);
      rows.clear();
    }
  }
  if (clock.end < run.end)
  {
    rows.push_back(run.end);
    for (const std::vector<double> &trace : traces)
      rows.push_back(interpolate(trace, run.end / clock.tau));
  }
  series.add_rows(rows);
  directory.rename(files::partial, files::receivers);
}
} // namespace splitwave
