#pragma once

#include "physics/losses/attenuation.h"

#include <map>

namespace splitwave
{
/// A case's losses that depend on the frequency: a passive filter for each lossy cell and each reacting wall.
class LossModel
{
public:
  explicit LossModel(double end) : end(end) {}

  /// For each material in turn, once its model is made.
  void add_material(const Parameters &parameters) { attenuations.push_back(Attenuation::read(parameters)); }

  /// Collective. Makes the fits, and leaves each lossy cell the mass that it has at the highest frequencies.
  void apply_to(Mesh &mesh, const Physics &physics);

  bool is_present() const { return !fits.empty(); }

  /// As in LossLaw.
  double loss_in(const Cell &cell, const Physics &physics) const;

  /// For a cell with a positive loss.
  const MediumFit &medium_in(const Cell &cell, const Physics &physics) const;

  /// Null unless a reacting wall is there.
  const Admittance *wall_on(const Cell &cell, int face, const Physics &physics) const;

  /// The most that a lossy cell has for each of its unknowns.
  std::size_t n_memories() const;

  /// Each fit as numbers, by its subsection. A resumed run is given those that its memories belong to.
  std::map<std::string, std::vector<double>> fits;

private:
  void fit_walls(const Mesh &mesh, const Physics &physics, const Excitation &excitation);
  void fit_media(Mesh &mesh, const Physics &physics, const Excitation &excitation);

  double end;
  int dim = 2;
  std::vector<std::optional<Attenuation>> attenuations; ///< For each material.
  std::vector<MediumFit> media;                         ///< Likewise.
  std::vector<std::optional<Admittance>> walls;         ///< For each boundary.
};

/// The m that a cell holds, over its m at the reference frequency. It is 1 without attenuation.
double mass_share(const Cell &cell, const Physics &physics);
} // namespace splitwave
