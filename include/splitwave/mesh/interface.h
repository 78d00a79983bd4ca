#pragma once

#include <splitwave/base/plugin.h>
#include <splitwave/mesh/mesh.h>

#include <functional>

namespace splitwave
{
/// Makes or reads the mesh. It is configured before the dimension is known, since it decides that.
class MeshSource : public Plugin
{
public:
  static constexpr const char *kind = "MeshSource";

  /// The wave speed at a point of the region `box_region`, for meshes that follow the wavelength.
  using Speed = std::function<double(const Position &)>;

  /// Collective, and quick.
  virtual int dimension() = 0;

  /// Collective. Each cell is on one rank, with sorted vertices and labelled sides; one rank may hold them
  /// all. Cells that follow each other should lie close together.
  virtual Mesh make(const Speed &speed) = 0;

  virtual std::string default_partition() const { return "scotch"; }
};

/// The one region of a box or a forest.
inline const Group box_region{1, "domain"};
} // namespace splitwave
