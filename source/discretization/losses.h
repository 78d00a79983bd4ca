#pragma once

#include "physics/losses/admittance.h"

#include <splitwave/discretization/discretization.h>

namespace splitwave
{
/// The filters of attenuation and of reacting walls. Under the trapezoidal rule a filter gives a constant
/// times the step's mean rate, which goes into B, and a force that is known before the step.
class Losses
{
public:
  /// Where a filter acts on a cell. It takes `weight` times the integral of w Y w, in the mean over that
  /// place.
  struct Port
  {
    static constexpr int volume = -1;

    int face; ///< Or `volume`.
    double weight;
    Admittance filter;
  };

  /// What a cell remembers at the time of u and v: for each port, each memory's coefficients in turn.
  using Record = std::vector<double>;
  using RecordVisitor = std::function<void(int cell, const std::vector<Port> &, std::span<double>)>;

  /// The part that depends on the precision.
  class Stepper
  {
  public:
    virtual ~Stepper() = default;
    virtual void start(const Field &rate) = 0;
    virtual void advance(const Field &rate) = 0;
    virtual void visit_records(const Field &v, const RecordVisitor &visit) = 0;

    Force force;
    bool is_followed = false; ///< Whether an integrator has taken it on.
  };

  /// Null if the case has no such losses.
  static std::shared_ptr<Losses> of(const Space &space, const Physics &physics);

  Losses(const Space &space, const Physics &physics);

  /// The volume's comes first.
  std::vector<Port> ports(int cell) const;

  /// The same for cells that need the same work.
  static constexpr int n_kinds = 12;
  int kind(int cell) const;

  /// One for each cell, for the next `prepare`. Without them the filters start at rest.
  void restore(std::vector<Record> stored) { restored = std::move(stored); }

  /// Adds the constants to B, once the layer is prepared. The memories keep time with the integrator's rate,
  /// which `lags` half a step behind v if it is explicit.
  void prepare(Discretization &system, double step, const Field &v, bool lags);

  Stepper &stepper() const { return *steps; }

  /// Of the rank's own cells, given the current v.
  std::vector<Record> records(const Field &v) const;

  /// Collective. What the filters hold.
  double energy(const Field &v) const;

private:
  const Space &space;
  const Physics &physics;
  std::vector<double> losses; ///< For each cell.
  std::vector<Record> restored;
  std::unique_ptr<Stepper> steps;
};
} // namespace splitwave
