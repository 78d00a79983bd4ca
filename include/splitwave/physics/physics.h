#pragma once

#include <splitwave/physics/layer/interface.h>
#include <splitwave/physics/models.h>
#include <splitwave/physics/wavelet/interface.h>

#include <memory>

namespace splitwave
{
/// One subsection of Materials, Boundaries, Sources or Receivers.
template <class Kind>
struct Instance
{
  std::string name;
  std::string place;    ///< Starts its error messages.
  std::string settings; ///< Equal for instances that are configured alike.
  std::unique_ptr<Kind> model;
  std::unique_ptr<Wavelet> wavelet; ///< For boundaries and sources.
};

/// The coefficients and data of a case.
class Physics
{
public:
  /// Collective. Gives each cell its coefficients and each boundary face its condition.
  void apply_to(Mesh &mesh);

  /// After `apply_to`: the condition on a face. Null inside, and where it is homogeneous Neumann by default.
  const Instance<AnyBoundary> *boundary_on(const Cell &cell, int face) const;

  /// The speed in a box or a forest.
  double box_speed(const Position &x) const;

  /// The highest that a wavelet states, or 0.
  double frequency() const;

  std::string case_file;
  std::vector<Instance<AnyMaterial>> materials;
  std::vector<Instance<AnyBoundary>> boundaries;
  std::vector<Instance<AnySource>> sources;
  std::unique_ptr<AbsorbingLayer> layer;

private:
  void apply_materials(Mesh &mesh) const;
  void apply_boundaries(Mesh &mesh);

  std::vector<int> boundary_of_label;
  mutable int box_material = -1;
};
} // namespace splitwave
