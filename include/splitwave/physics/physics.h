#pragma once

#include <splitwave/physics/layer/interface.h>
#include <splitwave/physics/models.h>
#include <splitwave/physics/wavelet/interface.h>

#include <memory>
#include <optional>

namespace splitwave
{
class LossModel;

/// Where a cell takes its material.
enum class Sampling
{
  centre,
  mean,
  exact
};

/// One subsection of Materials, Boundaries, Sources or Receivers.
template <class Kind>
struct Instance
{
  std::string name;
  std::string place;    ///< Starts its error messages.
  std::string settings; ///< Equal for instances that are configured alike.
  std::unique_ptr<Kind> model;
  std::unique_ptr<Wavelet> wavelet;     ///< For boundaries and sources.
  Sampling sampling = Sampling::centre; ///< For materials.
  std::optional<double> depth{};        ///< For sources and receivers.
};

/// Throws an InputError unless they are positive and finite.
Coefficients coefficients_at(const Instance<AnyMaterial> &material, const Position &x, int dim);

/// The coefficients and data of a case.
class Physics
{
public:
  /// Collective. Gives each cell its coefficients and each boundary face its condition.
  void apply_to(Mesh &mesh);

  /// After `apply_to`: the condition on a face. Null inside, and where it is homogeneous Neumann by default.
  const Instance<AnyBoundary> *boundary_on(const Cell &cell, int face) const;

  /// After `apply_to`.
  const Instance<AnyMaterial> &material_of(const Cell &cell) const;

  /// A cell within which the speed varies holds its highest. This is the one at its centre.
  double typical_speed(const Cell &cell, int dim) const;

  /// Whether any material has `Sampling = exact`.
  bool samples_exactly() const;

  /// The speed in a box or a forest.
  double box_speed(const Position &x) const;

  /// The highest that a wavelet states, or 0.
  double frequency() const;

  std::string case_file;
  std::vector<Instance<AnyMaterial>> materials;
  std::vector<Instance<AnyBoundary>> boundaries;
  std::vector<Instance<AnySource>> sources;
  std::unique_ptr<AbsorbingLayer> layer;
  std::shared_ptr<LossModel> losses; ///< Attenuation and reacting walls. It may be null.

private:
  void apply_materials(Mesh &mesh);
  void apply_boundaries(Mesh &mesh);

  std::vector<int> material_of_label;
  std::vector<int> boundary_of_label;
  mutable int box_material = -1;
};
} // namespace splitwave
