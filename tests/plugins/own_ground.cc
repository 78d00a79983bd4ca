// A material that knows nothing of `Sampling`, and models that have the names `Sampling` and `Depth` for
// their own.

#include <splitwave/physics/material/interface.h>
#include <splitwave/physics/source/interface.h>

#include <cstdlib>

using namespace splitwave;

/// The environment can make it slower in a thin band, as a change of its code would.
template <int dim>
class Slope : public Material<dim>
{
public:
  Coefficients at(const Point<dim> &x) const override
  {
    const bool is_slowed = std::getenv("SLOW_BAND") != nullptr && std::abs(x[0] - 0.4) < 0.02;
    return Coefficients::from_speed((1 + x[0]) * (is_slowed ? 0.9 : 1));
  }
};

template <int dim>
class Sampled : public Material<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { prm.add_parameter("Sampling", word); }
  Coefficients at(const Point<dim> &x) const override { return {1 + x[0]}; }

private:
  std::string word;
};

/// Its `Depth` is its amplitude.
template <int dim>
class Well : public Source<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override { prm.add_parameter("Depth", depth); }
  std::vector<PointForce> points() const override { return {{{0.3, 0.4, 0}, depth}}; }

private:
  double depth = 1;
};

SPLITWAVE_REGISTER(Material, Slope, "slope", "The speed is 1 + x.");
SPLITWAVE_REGISTER(Material, Sampled, "sampled", "kappa is 1 + x.");
SPLITWAVE_REGISTER(Source, Well, "well", "A point.");
