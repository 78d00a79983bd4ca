#pragma once

#include "physics/layer/lining.h"
#include "physics/wavelet/spectrum.h"

#include <splitwave/simulation/case.h>

namespace splitwave
{
/// The relative errors of a wavelet that travels until the end, or until it must have reached the layer.
class ErrorModel
{
public:
  /// Collective. The wavelet is one of the case's, and has about this frequency.
  ErrorModel(const Case &run, const Mesh &mesh, const Lining &lining, const Wavelet &wavelet,
             double frequency);

  double of_step(double tau) const;

  /// With the dispersion removed, the step only cuts the band.
  double of_cut_band(double tau) const;

  /// With cells `scale` times as wide.
  double of_mesh(double scale) const;

private:
  double mean(const std::function<double(double omega)> &error_at) const;

  int degree;
  FrequencyMap map;
  WaveletSpectrum spectrum;
  bool is_cylindrical = false;
  double muffled_above =
      HUGE_VAL;        ///< A source that is spread out radiates higher frequencies as 1 / f at most.
  double crossing = 0; ///< The time in which a wave crosses a cell, in the mean that the error takes.
  double travel = 0;
};
} // namespace splitwave
