#pragma once

#include <splitwave/base/plugin.h>
#include <splitwave/base/position.h>

namespace splitwave
{
/// Where, and how strongly, a perfectly matched layer stretches each axis by 1 + damping / (i omega).
class AbsorbingLayer : public Plugin
{
public:
  static constexpr const char *kind = "AbsorbingLayer";

  virtual bool is_present() const { return true; }

  /// Tells it the mesh's bounding box, before `damping` is called.
  virtual void fit(const Box & /*bounds*/) {}

  /// For each axis the rate per unit of wave speed. It may depend on that axis's coordinate alone.
  virtual Position damping(const Position &x) const = 0;
};
} // namespace splitwave
