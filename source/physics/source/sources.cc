#include <splitwave/physics/formula_data.h>
#include <splitwave/physics/source/interface.h>

namespace splitwave
{
template <int dim>
class PointSource : public Source<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Position", "", "Anywhere in the mesh, also on a face or a vertex.");
    declare(prm, "Amplitude", "1", "The factor a. The field does not depend on the mesh.");
  }

  void initialize(const Parameters &parameters) override
  {
    force = {parameters.position("Position"), parameters.number("Amplitude")};
  }

  std::vector<PointForce> points() const override { return {force}; }
  std::string default_wavelet() const override { return "ricker"; }

private:
  PointForce force{};
};

template <int dim>
class FormulaSource : public FormulaData<Source, dim>
{
};

SPLITWAVE_REGISTER(Source, PointSource, "point",
                   "f = a s(t) delta(x - Position). The wavelet s is `ricker` by default.");
SPLITWAVE_REGISTER(Source, FormulaSource, "formula", "f = Value.");
} // namespace splitwave
