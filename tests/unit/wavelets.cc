#include "../../source/base/fourier.h"
#include "../../source/physics/wavelet/spectrum.h"

#include <gtest/gtest.h>

#include <functional>
#include <numbers>

namespace splitwave
{
namespace
{
using std::numbers::pi;

/// As a plugin that tells nothing about itself.
struct Signal : Wavelet
{
  explicit Signal(std::function<double(double)> function) : function(std::move(function)) {}
  double at(double t) const override { return function(t); }

  std::function<double(double)> function;
};

TEST(Fourier, HasTheStatedSignAndScale)
{
  const std::size_t size = fast_fourier_size(11);
  ASSERT_EQ(size, 12U);
  const std::vector<std::complex<double>> coefficients = fourier_transform(std::vector{0.0, 2.0}, size);
  for (int k = 0; k <= 6; ++k)
    EXPECT_LT(std::abs(coefficients[k] - std::polar(2.0, -pi * k / 6)), 1e-14);
  const std::vector<double> signal = inverse_fourier_transform(coefficients, size);
  for (std::size_t k = 0; k < size; ++k)
    EXPECT_NEAR(signal[k], k == 1 ? 2 : 0, 1e-14);
}

TEST(WaveletSpectrum, MatchesClosedFormsAtAnyScale)
{
  for (const double f : {0.01, 18.0, 2e6})
    for (const double periods : {4.0, 3000.0})
    {
      const double delay = 2 / f;
      const auto q = [&](double t) { return std::pow(pi * f * (t - delay), 2); };
      const WaveletSpectrum ricker(Signal([&](double t) { return (1 - 2 * q(t)) * std::exp(-q(t)); }),
                                   periods / f);
      EXPECT_NEAR(ricker.main_frequency() / f, 1, 0.01);
      const auto level = [](double x) { return x * x * std::exp(1 - x * x); };
      EXPECT_NEAR(level(ricker.band(0.1).lowest / f), 0.1, 0.005);
      EXPECT_NEAR(level(ricker.band(0.01).highest / f), 0.01, 0.0005);
      EXPECT_NEAR(ricker.level(1.7 * f), level(1.7), 0.005);

      const WaveletSpectrum gaussian(Signal([&](double t) { return std::exp(-q(t)); }), periods / f);
      EXPECT_NEAR(gaussian.main_frequency() / f, 1, 0.01);
      EXPECT_EQ(gaussian.band(0.01).lowest, 0);
      const std::complex<double> exact = std::polar(std::exp(-0.49) / std::sqrt(pi), -2 * pi * 0.7 * 2);
      EXPECT_LT(std::abs(f * gaussian.at(0.7 * f) - exact), 1e-9);
    }
}

TEST(WaveletSpectrum, FindsAToneThatEvenSamplesMiss)
{
  const WaveletSpectrum tone(Signal([](double t) { return std::cos(2 * pi * 4096 * t); }), 1);
  EXPECT_NEAR(tone.main_frequency(), 4096, 0.5);
}

TEST(WaveletSpectrum, OfSilenceIsEmpty)
{
  const WaveletSpectrum late(Signal([](double t) { return t > 2 ? 1 : 0; }), 1);
  EXPECT_TRUE(late.is_silent());
  EXPECT_EQ(late.main_frequency(), 0);
  EXPECT_EQ(late.band(0.01).highest, 0);
}
} // namespace
} // namespace splitwave
