#pragma once

#include <splitwave/base/plugin.h>

namespace splitwave
{
/// A function of time that multiplies a source or a boundary value.
class Wavelet : public Plugin
{
public:
  static constexpr const char *kind = "Wavelet";

  virtual double at(double t) const = 0;

  /// The frequency that the mesh and the step must resolve well; 0 if it is not known.
  virtual double frequency() const { return 0; }
};
} // namespace splitwave
