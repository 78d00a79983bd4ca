#include "simulation/dispersion/transforms.h"

#include "base/fourier.h"
#include "physics/wavelet/samples.h"

#include <algorithm>

namespace splitwave
{
namespace
{
/// The steps over which the edge of the band smears an event.
constexpr double ringing = 64;

/// A wavelet is sampled this often in a step, lest what lies above the band fold into it.
constexpr double samples_per_step = 4;

/// Where the gain has fallen to 0. Beyond it the sine ends, and the tangent's delay passes 2.7.
double stopband(const FrequencyWarp &warp)
{
  return 1.28 * passband(warp);
}

/// Goes smoothly from 1 at 0 to 0 at 1.
double falling(double x)
{
  return x <= 0 ? 1 : x >= 1 ? 0 : std::erfc(7 * (x - 0.5)) / 2;
}

double gain_at(const FrequencyWarp &warp, double omega)
{
  return falling((omega - passband(warp)) / (stopband(warp) - passband(warp)));
}

std::size_t whole(double count)
{
  return static_cast<std::size_t>(std::ceil(count));
}

void fade_out(std::span<double> values)
{
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] *= falling(static_cast<double>(k + 1) / static_cast<double>(values.size()));
}

/// A fade must be longer than the transform smears it: by the cube root of the steps at low frequencies, and
/// by their square root at a frequency that is moved towards the part to keep.
double fade_steps(double n_steps, double moved_omega_tau)
{
  return 32 + 4 * std::cbrt(n_steps) + 3 * std::sqrt(n_steps * moved_omega_tau);
}
} // namespace

double passband(const FrequencyWarp &warp)
{
  return (warp.map == FrequencyMap::sine ? 1.4 : 2) / warp.tau;
}

std::vector<double> warped_wavelet(const Wavelet &wavelet, const FrequencyWarp &warp, std::size_t last_step)
{
  const double needed = static_cast<double>(last_step) / std::min(1.0, warp.delay(passband(warp)));
  const double n_faded = fade_steps(needed, 1);
  const std::optional<TimeSpan> support = support_of(wavelet);
  const bool is_cut = !support || support->last > (needed + n_faded) * warp.tau;
  const double n_steps = is_cut ? needed + n_faded : std::max(0.0, support->last / warp.tau);

  std::vector<double> samples(whole(n_steps * samples_per_step) + 1);
  for (std::size_t k = 0; k < samples.size(); ++k)
    samples[k] = wavelet.at(static_cast<double>(k) * warp.tau / samples_per_step);
  samples.front() /= 2; // The trapezoidal rule.
  if (is_cut)
    fade_out(std::span(samples).last(whole(n_faded * samples_per_step)));

  const double n_played = n_steps * std::max(1.0, warp.delay(stopband(warp))) + ringing;
  const SpectralMap map(samples.size(), fast_fourier_size(whole(n_played + ringing)),
                        [&](double x) -> SpectralMap::Reading
                        {
                          const double omega = warp.true_frequency(x / warp.tau);
                          return {omega * warp.tau / samples_per_step,
                                  gain_at(warp, omega) / samples_per_step};
                        });
  const std::vector<double> played = map(samples);
  return {played.data(), played.data() + std::min(whole(n_played), last_step + 1)};
}

RecordLength::RecordLength(const FrequencyWarp &warp, double top, double true_steps)
{
  const double omega = std::min(top, passband(warp));
  const bool lags = warp.delay(omega) > 1;
  n_faded = whole(fade_steps(true_steps, lags ? omega * warp.tau : 0));
  last_step = whole(true_steps * (lags ? warp.delay(omega) : 1)) + n_faded;
}

TraceTransform::TraceTransform(const FrequencyWarp &warp, const RecordLength &length)
    : n_faded(length.n_faded),
      map(length.last_step + 1,
          fast_fourier_size(whole(
              static_cast<double>(length.last_step) / std::min(1.0, warp.delay(stopband(warp))) + ringing)),
          [&](double x) -> SpectralMap::Reading
          { return {warp.stepped_frequency(x / warp.tau) * warp.tau, gain_at(warp, x / warp.tau)}; })
{
}

void TraceTransform::apply_to(std::vector<double> &record) const
{
  fade_out(std::span(record).last(n_faded));
  std::copy_n(map(record).begin(), record.size(), record.begin());
}
} // namespace splitwave
