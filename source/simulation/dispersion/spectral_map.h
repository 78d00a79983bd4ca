#pragma once

#include <array>
#include <complex>
#include <functional>
#include <span>
#include <vector>

namespace splitwave
{
/// Makes a signal whose spectrum is that of another, read at other frequencies. Those lie between the lines
/// of an FFT, and are interpolated by Gaussians (Dutt and Rokhlin, 1993) to about 1e-7. It costs N log N.
class SpectralMap
{
public:
  /// Frequencies are in radians a sample, and stay under 3/4 pi.
  struct Reading
  {
    double frequency;
    double gain;
  };

  /// From `n_samples` values to `period`, of which the last are those before the first. `reading_for` is
  /// asked for rising frequencies of the result, until its gain is 0.
  SpectralMap(std::size_t n_samples, std::size_t period, const std::function<Reading(double)> &reading_for);

  std::vector<double> operator()(std::span<const double> samples) const;

private:
  static constexpr std::size_t reach = 8;

  struct Line
  {
    std::size_t below; ///< The FFT's line under the frequency that is read.
    std::complex<double> factor;
    std::array<double, 2 * reach> weights;
  };

  std::size_t period;
  std::size_t fine_size;
  std::vector<double> emphasis; ///< Makes up for how the Gaussians dim each sample.
  std::vector<Line> lines;
};
} // namespace splitwave
