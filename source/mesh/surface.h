#pragma once

#include <splitwave/base/parameters.h>
#include <splitwave/mesh/lattice.h>

namespace splitwave
{
/// The top of a box or a forest. Each vertical line is stretched evenly, from the bottom up to it.
class Surface
{
public:
  static void add_parameters(ParameterHandler &prm);

  Surface() = default;
  Surface(const Parameters &parameters, const Lattice &lattice);

  /// Where a point of the box goes.
  Position lifted(Position x) const;

  /// The factor by which heights grow at a point of the box.
  double stretch(const Position &x) const;

  /// Whether simplices about the centre of the cube between two corners might fold over.
  bool may_fold(const Position &lower, const Position &upper) const;

  /// Collective.
  void bend(Mesh &mesh) const;

private:
  double height_at(const Position &x) const;

  int up = 1; ///< The last axis.
  double bottom = 0;
  double top = 1;
  std::string place;
  std::function<double(const Position &)> height; ///< Empty for the box's own top.
};
} // namespace splitwave
