#pragma once

#include "physics/losses/admittance.h"
#include "physics/losses/excitation.h"

#include <splitwave/base/parameters.h>
#include <splitwave/physics/boundary/reaction.h>

namespace splitwave
{
/// A wall that is known at some frequencies only.
class WallData
{
public:
  virtual ~WallData() = default;

  /// It reports to the log, and warns of data that it cannot follow.
  virtual Admittance fit(const std::string &place, const Excitation &excitation) const = 0;
};

class ImpedanceTable : public WallData
{
public:
  void read(const Parameters &parameters);
  Admittance fit(const std::string &place, const Excitation &excitation) const override;

private:
  std::vector<double> frequencies;
  std::vector<Complex> reflections;
};

class DataSheet : public WallData
{
public:
  void read(const Parameters &parameters);
  Admittance fit(const std::string &place, const Excitation &excitation) const override;

private:
  std::vector<double> bands;
  std::vector<double> coefficients;
};

/// As `WallData::fit`, for a wall that is known at any frequency.
Admittance fit_reaction(const Reaction &wall, const Coefficients &inside, Band band,
                        const std::string &place);

/// Whether a boundary is of either kind.
bool reacts(const AnyBoundary &boundary);
} // namespace splitwave
