#include "simulation/dispersion/spectral_map.h"

#include "base/fourier.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// Of the Gaussians, in lines of the FFT. Their aliases and their cut tails are then equally small.
constexpr double variance = 1.7;
} // namespace

SpectralMap::SpectralMap(std::size_t n_samples, std::size_t period,
                         const std::function<Reading(double)> &reading_for)
    : period(period), fine_size(fast_fourier_size(std::max(2 * n_samples, 16 * reach)))
{
  // Times count from the middle sample, where the Gaussians dim the least.
  const auto middle = std::floor(static_cast<double>(n_samples) / 2), size = static_cast<double>(fine_size);
  for (std::size_t k = 0; k < n_samples; ++k)
    emphasis.push_back(std::exp(2 * variance * std::pow(pi * (static_cast<double>(k) - middle) / size, 2)) /
                       std::sqrt(2 * pi * variance));

  for (std::size_t k = 0; 2 * k < period; ++k)
  {
    const auto [frequency, gain] = reading_for(2 * pi * static_cast<double>(k) / static_cast<double>(period));
    if (gain == 0)
      break;
    const double place = frequency / (2 * pi) * size, first = std::floor(place) + 1 - reach;
    Line line{static_cast<std::size_t>(place), std::polar(gain, -frequency * middle), {}};
    for (std::size_t j = 0; j < line.weights.size(); ++j)
      line.weights[j] = std::exp(-std::pow(first + static_cast<double>(j) - place, 2) / (2 * variance));
    lines.push_back(line);
  }
}

std::vector<double> SpectralMap::operator()(std::span<const double> samples) const
{
  std::vector<double> centred(fine_size);
  std::transform(emphasis.begin(), emphasis.end(), samples.begin(), centred.begin(), std::multiplies());
  std::rotate(centred.begin(), centred.begin() + std::ssize(emphasis) / 2, centred.end());

  // The lowest lines reach down to negative frequencies.
  std::vector<std::complex<double>> fine = fourier_transform(centred, fine_size);
  fine.insert(fine.begin(), reach - 1, 0);
  for (std::size_t k = 1; k < reach; ++k)
    fine[reach - 1 - k] = std::conj(fine[reach - 1 + k]);

  std::vector<std::complex<double>> spectrum;
  spectrum.reserve(period / 2 + 1);
  for (const Line &line : lines)
    spectrum.push_back(line.factor * std::inner_product(line.weights.begin(), line.weights.end(),
                                                        &fine[line.below], std::complex<double>()));
  return inverse_fourier_transform(std::move(spectrum), period);
}
} // namespace splitwave
