#include <splitwave/physics/boundary/interface.h>

#include <numbers>

using namespace splitwave;

/// A wall that speeds up smoothly. For pressure, kappa du/dn is its acceleration into the fluid.
template <int dim>
class Piston : public Boundary<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    prm.add_parameter("Velocity", velocity, "Its final velocity into the fluid.");
    prm.add_parameter("Rise time", rise_time, "How long it takes to get there.", Patterns::Double(1e-12));
  }

  double value(const Point<dim> &, double t) const override
  {
    return t < rise_time ? 2 * velocity / rise_time * std::pow(std::sin(std::numbers::pi * t / rise_time), 2)
                         : 0;
  }

private:
  double velocity = 1;
  double rise_time = 1;
};

SPLITWAVE_REGISTER(Boundary, Piston, "piston", "A rigid wall that starts to move.");
