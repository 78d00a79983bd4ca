#include "output/sound/room_figures.h"
#include "output/sound/wav.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace splitwave
{
namespace
{
using std::numbers::pi;

class Ricker : public TimedWavelet
{
public:
  double at(double t) const override
  {
    const double q = std::pow(pi * frequency() * (t - 0.003), 2);
    return (1 - 2 * q) * std::exp(-q);
  }

  double frequency() const override { return 500; }
  std::optional<TimeSpan> support() const override { return TimeSpan{0, 0.006}; }
};

constexpr double step = 5e-5, arrival = 0.02;

/// The figures of a response that is given at each step from its arrival on, as found from its trace.
std::vector<BandFigures> figures_of(const std::function<double(double)> &response, double end,
                                    const std::vector<Octave> &octaves)
{
  const Ricker wavelet;
  std::vector<double> pulse(std::lround(0.006 / step)), times(std::lround(end / step) + 1),
      trace(times.size());
  for (std::size_t k = 0; k < pulse.size(); ++k)
    pulse[k] = wavelet.at(static_cast<double>(k) * step);
  for (std::size_t k = 0; k < times.size(); ++k)
  {
    times[k] = static_cast<double>(k) * step;
    const double value = times[k] > arrival - step / 2 ? response(times[k] - arrival) : 0;
    for (std::size_t j = 0; j < pulse.size() && k + j < trace.size(); ++j)
      trace[k + j] += value * pulse[j];
  }
  const WaveletSpectrum spectrum(wavelet, end);
  return room_figures(Deconvolution(spectrum, Passband::of(spectrum), 0.005, end)(times, trace), octaves, 2);
}

double envelope(double t, double decay_time)
{
  return std::pow(10, -3 * t / decay_time);
}

/// The share of an exponential decay's energy that comes after a time.
double late_share(double t, double decay_time)
{
  return std::pow(envelope(t, decay_time), 2);
}

double ratio(const Figure &clarity)
{
  return std::pow(10, clarity.value.value_or(NAN) / 10);
}

void expect_decay_times(const BandFigures &band, double expected)
{
  for (int k = 0; k < 3; ++k)
    EXPECT_NEAR(band.figures[k].value.value_or(0) / expected, 1, 0.02) << figure_names[k] << ' ' << expected;
}

TEST(Sound, ADampedToneHasTheFiguresOfItsEnvelope)
{
  for (const Octave octave : {Octave{-2}, Octave{-1}})
    for (const double time : {0.3, 0.8, 2.0})
    {
      const auto tone = [&](double t) { return std::cos(2 * pi * octave.middle() * t) * envelope(t, time); };
      const BandFigures band = figures_of(tone, 0.06 + 0.8 * time, {octave})[0];
      expect_decay_times(band, time);
      EXPECT_NEAR(band.figures[5].value.value_or(0) / (1 - late_share(0.05, time)), 1, 0.04) << time;
    }
}

TEST(Sound, EachOctaveHasItsOwnDecayTime)
{
  const std::vector<Octave> octaves{{-3}, {-2}, {-1}};
  const std::array<double, 3> times{1.0, 0.85, 0.7};
  const auto chord = [&](double t)
  {
    double sum = 0;
    for (int k = 0; k < 3; ++k)
      sum += std::cos(2 * pi * octaves[k].middle() * t) * envelope(t, times[k]);
    return sum;
  };
  const std::vector<BandFigures> bands = figures_of(chord, 1.0, octaves);
  for (int k = 0; k < 3; ++k)
    expect_decay_times(bands[k], times[k]);
}

TEST(Sound, EchoesCountAsEarlyOrLateFromTheDirectSoundOn)
{
  // The first echo is louder than the direct sound, and the second is early only if time counts from that
  // one.
  const auto echoes = [](double t)
  {
    for (const auto &[time, height] : {std::pair{0.0, 0.5}, {0.025, 1.0}, {0.065, -0.6}, {0.11, 0.4}})
      if (std::abs(t - time) < step / 2)
        return height;
    return 0.0;
  };
  for (const BandFigures &band : figures_of(echoes, 0.5, {{-2}, {-1}}))
  {
    EXPECT_NEAR(ratio(band.figures[3]) / (1.25 / 0.52), 1, 0.02);
    EXPECT_NEAR(ratio(band.figures[4]) / (1.61 / 0.16), 1, 0.02);
    EXPECT_NEAR(band.figures[5].value.value_or(0) / (1.25 / 1.77), 1, 0.02);
  }
}

TEST(Sound, DecayingNoiseHasItsDecayTimeOnAverage)
{
  constexpr int n_trials = 12;
  std::mt19937 random(1);
  const auto noise = [&](double t) { return (random() % 2 == 0 ? 1 : -1) * envelope(t, 1); };
  double t20 = 0, t30 = 0;
  for (int trial = 0; trial < n_trials; ++trial)
  {
    const BandFigures band = figures_of(noise, 0.95, {{-1}})[0];
    t20 += band.figures[0].value.value_or(0) / n_trials;
    t30 += band.figures[1].value.value_or(0) / n_trials;
  }
  EXPECT_NEAR(t20, 1, 0.02);
  EXPECT_NEAR(t30, 1, 0.02);
}

TEST(Sound, AFigureNeedsTenDecibelsPastItsRange)
{
  const auto tone = [](double t) { return std::cos(2 * pi * 500 * t) * envelope(t, 1); };
  for (const double fall : {15, 25, 40, 50})
  {
    const BandFigures band = figures_of(tone, arrival + 0.012 + fall / 60, {{-1}})[0];
    const std::array<double, 3> needed{35, 45, 20};
    for (int k = 0; k < 3; ++k)
      if (fall > needed[k])
        EXPECT_NEAR(band.figures[k].value.value_or(0), 1, 0.02);
      else
      {
        EXPECT_FALSE(band.figures[k].value);
        EXPECT_NEAR(band.figures[k].time_lacking, (needed[k] - fall) / 60, 0.02);
      }
  }
}

TEST(Sound, NoSoundAndEndlessSoundHaveNoFigures)
{
  for (const double height : {0, 1})
  {
    const BandFigures band =
        figures_of([&](double t) { return height * std::cos(3000 * t); }, 0.5, {{-1}})[0];
    for (const Figure &figure : band.figures)
      EXPECT_FALSE(figure.value || figure.is_too_fast);
  }
}

TEST(Sound, FileNamesArePlainAndDistinct)
{
  const std::vector<std::string> names = wav_names(
      {"a/b", "a_b", "../up", "A_B", "a_b-1", "Hörer 1", "-x", std::string(199, 'x') + "ö", "\xe4"});
  EXPECT_EQ(names,
            (std::vector<std::string>{"a_b-1-1.wav", "a_b.wav", "_._up.wav", "A_B-4.wav", "a_b-1.wav",
                                      "Hörer 1.wav", "_x.wav", std::string(199, 'x') + ".wav", "ä.wav"}));
}
} // namespace
} // namespace splitwave
