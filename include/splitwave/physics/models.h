#pragma once

// Materials, boundaries and sources as the solver sees them, without their dimension.
// Plugins derive from the templates in each folder's interface.h.

#include <splitwave/base/plugin.h>
#include <splitwave/mesh/geometry.h>

namespace splitwave
{
/// The coefficients in m u_tt = div(kappa grad u) + f.
struct Coefficients
{
  double kappa;
  double mass = 1;

  /// For the pressure in a fluid.
  static Coefficients from_speed(double speed, double density = 1)
  {
    return {speed > 0 ? 1 / density : 0, 1 / (density * speed * speed)};
  }

  double speed() const { return std::sqrt(kappa / mass); }
};

class AnyMaterial : public Plugin
{
public:
  static constexpr const char *kind = "Material";

  virtual Coefficients at_position(const Position &x) const = 0;

  /// The one value that a cell gets.
  virtual Coefficients in_cell(const Cell &cell, int dim) const { return at_position(centre(cell, dim)); }

  /// The size of the finest detail, which `Sampling = exact` resolves. With 0 it refines until two rules
  /// agree.
  virtual double sample_spacing() const { return 0; }
};

/// Data on the right-hand side, which the case's wavelet multiplies.
class Data : public Plugin
{
public:
  virtual double value_at(const Position &x, double t) const = 0;

  /// If not, the value is integrated once, and costs next to nothing in a step.
  virtual bool depends_on_time() const { return true; }

  virtual std::string default_wavelet() const { return "none"; }
};

class AnyBoundary : public Data
{
public:
  static constexpr const char *kind = "Boundary";

  /// Whether the condition is u = value. Otherwise it is kappa du/dn + damping u_t = value.
  virtual bool is_dirichlet() const { return false; }

  virtual double damping_at(const Position &x, const Coefficients &inside) const = 0;
};

/// f = amplitude delta(x - position)
struct PointForce
{
  Position position;
  double amplitude;
};

class AnySource : public Data
{
public:
  static constexpr const char *kind = "Source";

  /// A source that lists points acts at these alone, and its value is not asked for.
  virtual std::vector<PointForce> points() const { return {}; }
};
} // namespace splitwave
