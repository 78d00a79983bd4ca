#pragma once

#include "physics/losses/excitation.h"
#include "physics/losses/medium_fit.h"

#include <splitwave/base/grid.h>
#include <splitwave/base/parameters.h>

namespace splitwave
{
/// What a subsection of Materials says of its losses, whatever its model.
class Attenuation
{
public:
  static std::vector<Declaration> declarations();

  /// None for a material without losses. Its model must have been made.
  static std::optional<Attenuation> read(const Parameters &parameters);

  /// Takes the frequency that the wavelets state as the reference, if the material has none. It may be 0.
  void settle_reference(double stated_frequency);

  /// The mean of LossLaw's loss over a cell.
  double loss_in(const Cell &cell, int dim, const AnyMaterial &material) const;

  /// For the losses that the cells have. It reports to the log.
  MediumFit fit(double weakest, double strongest, const Excitation &excitation) const;

private:
  Attenuation(const Parameters &parameters, const std::string &quantity);

  double loss_at(const Position &x, int dim, const AnyMaterial &material) const;

  std::string place;
  std::string quantity_place;
  LossLaw law{0, {}};
  double accuracy;
  Formula formula; ///< Of Q, or under a power law of the attenuation.
  std::optional<Grid> grid;
};
} // namespace splitwave
