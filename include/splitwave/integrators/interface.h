#pragma once

#include <splitwave/base/frequency_map.h>
#include <splitwave/discretization/discretization.h>
#include <splitwave/solvers/interface.h>

namespace splitwave
{
/// How long a step may be for stability's sake.
struct StepLimit
{
  double safe = HUGE_VAL;      ///< An automatic step is no longer than this.
  double estimated = HUGE_VAL; ///< A longer one gets a warning.
  std::string cause;           ///< What sets it, and where.
};

/// Steps through time. The calls come in the order of their declarations, and those that do work are
/// collective.
class Integrator : public Plugin
{
public:
  static constexpr const char *kind = "Integrator";

  /// The layers by which it grows the subdomains. With 0 they only serve to share out the cells.
  virtual int overlap() const { return 0; }

  /// With an overlap: the safe step, over the leapfrog limit of the stiffest cell near an interface.
  virtual double safe_multiple() const { return HUGE_VAL; }

  virtual bool is_implicit() const { return false; }

  /// Whether it heeds `Space::mass`. If not, a case with `Sampling = exact` is refused.
  virtual bool applies_mass() const { return false; }

  /// Whether `start` may come again, with nothing left of the run before. If not, each shot repeats the
  /// set-up.
  virtual bool can_start_again() const { return false; }

  virtual StepLimit limit(Discretization &) { return {}; }

  /// The cells that its systems on this rank hold, each as often as it occurs.
  virtual std::size_t n_solved_cells(const Mesh &mesh) const { return mesh.n_owned; }

  /// What to change if this step is too long.
  virtual std::string remedy(double /*step*/) const { return "Shorten Time/Step."; }

  virtual void prepare(Discretization &discretization, const Solver &solver, double step) = 0;

  /// The state has a current halo.
  virtual void start(State state, double t) = 0;

  /// Takes one step, to this time.
  virtual void advance(double next_t) = 0;

  /// The coefficients of u in one of the rank's own cells.
  virtual void read_u(int cell, double *u) const = 0;

  /// u with a current halo, and v.
  virtual State state() const = 0;

  /// This rank's share of the work that b has done since `start`, or of a close bound above it.
  virtual double work() const = 0;

  /// The factor by which the energy of a stable run may swing above the work put in.
  virtual double energy_swing() const { return 1; }

  /// The energy that it conserves, if that is not the usual one, given this state's usual one.
  virtual std::optional<double> modified_energy(const State &, double /*energy*/) const
  {
    return std::nullopt;
  }

  /// The names of the solvers that this rank uses.
  virtual std::vector<std::string> solvers() const { return {}; }

  /// How its step moves frequencies. With a map it supports Time/Dispersion = remove, and must then ask for
  /// the load at whole steps only.
  virtual FrequencyMap frequency_map() const { return FrequencyMap::none; }
};
} // namespace splitwave
