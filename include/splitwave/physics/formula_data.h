#pragma once

#include <splitwave/base/parameter_handler.h>
#include <splitwave/base/point.h>

namespace splitwave
{
/// A boundary or a source whose value is the formula in the parameter `Value`.
template <template <int> class Kind, int dim>
class FormulaData : public Kind<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Value", "0",
            "A formula. One without t is integrated only once, so put time into a `Wavelet` if you can.");
  }

  void initialize(const Parameters &parameters) override { formula = parameters.formula("Value"); }

  double value(const Point<dim> &x, double t) const override { return formula(to_position(x), t); }
  bool depends_on_time() const override { return formula.depends_on_time(); }

private:
  Formula formula;
};
} // namespace splitwave
