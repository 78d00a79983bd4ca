#include "physics/losses/wall_fit.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace splitwave
{
namespace
{
/// Half of the strengths are 0, so that single terms are tried too.
Admittance random_filter(std::mt19937 &random)
{
  const auto any = [&] { return std::exp(std::uniform_real_distribution(-3.0, 3.0)(random)); };
  const auto strength = [&] { return random() % 2 == 0 ? any() : 0; };
  return {0, {{any(), strength()}}, {{any(), any(), strength(), strength(), strength()}}};
}

TEST(Filters, NeverHoldMoreThanTheWorkDoneOnThem)
{
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  for (int trial = 0; trial < 200; ++trial)
  {
    const Admittance filter = random_filter(random);
    const double step = std::exp(noise(random) - 1);
    const SteppedFilter stepped(filter, step);
    std::vector<double> memories(filter.n_memories());
    for (int k = 0; k < 50; ++k)
    {
      const std::array signal{noise(random)};
      const double before = filter.energy(memories),
                   output = std::inner_product(memories.begin(), memories.end(), stepped.outputs.begin(),
                                               stepped.constant * signal[0]);
      filter.step_implicitly(step / 2, signal, memories);
      filter.step_explicitly(step / 2, signal, memories);
      ASSERT_GE(filter.energy(memories), 0);
      ASSERT_LE(filter.energy(memories) - before, step * output * signal[0] + 1e-11 * (1 + before));
    }
  }
}

TEST(Filters, FitOfAnyTableIsPassive)
{
  std::mt19937 random(2);
  std::normal_distribution<double> noise;
  for (int trial = 0; trial < 10; ++trial)
  {
    std::vector<double> frequencies;
    std::vector<Complex> reflections;
    for (int row = 1; row < 3 + 3 * trial; ++row)
    {
      frequencies.push_back(10 * row);
      reflections.emplace_back(noise(random), noise(random));
    }
    const Admittance filter = fit_reflections(frequencies, reflections).filter;
    for (int k = -200; k < 2000; ++k)
      ASSERT_GE(filter.at({0, std::exp(0.007 * k)}).real(), -1e-9);
  }
}

TEST(Filters, DiffuseAbsorptionIsTheMeanOverAngles)
{
  for (const Complex admittance : {Complex(0.01), Complex(1 / 1.567), Complex(0.2, 0.7), Complex(3, -2)})
  {
    constexpr int n = 20'000;
    double mean = 0;
    for (int k = 0; k < n; ++k)
    {
      const double cosine = (k + 0.5) / n;
      mean += 2 * cosine * (1 - std::norm(reflection_of(admittance / cosine))) / n;
    }
    EXPECT_NEAR(diffuse_absorption(admittance), mean, 1e-6);
  }
  EXPECT_NEAR(diffuse_absorption(1 / 1.567), most_absorption, 1e-4);
}
} // namespace
} // namespace splitwave
