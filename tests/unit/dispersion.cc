#include "base/fourier.h"
#include "simulation/dispersion/spectral_map.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace splitwave
{
TEST(SpectralMap, ReadsWhatThePlainSumGives)
{
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  const auto reading_for = [](double x) -> SpectralMap::Reading
  { return {2 * std::sin(x / 2), x < 2.5 ? 3 - x : 0}; };
  for (const auto &[n_samples, period] : {std::pair(1, 16), {2, 45}, {77, 64}, {256, 600}})
  {
    std::vector<double> samples(n_samples);
    for (double &sample : samples)
      sample = normal(random);
    const auto found = fourier_transform(SpectralMap(n_samples, period, reading_for)(samples), period);
    for (std::size_t k = 0; k < found.size(); ++k)
    {
      const auto [frequency, gain] = reading_for(2 * std::numbers::pi * static_cast<double>(k) / period);
      std::complex<double> sum = 0;
      for (int j = 0; j < n_samples; ++j)
        sum += samples[j] * std::polar(gain, -frequency * j);
      EXPECT_LT(std::abs(found[k] - sum), 1e-6 * std::sqrt(n_samples)) << n_samples << " samples, line " << k;
    }
  }
}
} // namespace splitwave
