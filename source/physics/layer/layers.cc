#include <splitwave/base/parameter_handler.h>
#include <splitwave/mesh/lattice.h>
#include <splitwave/physics/layer/interface.h>

namespace splitwave
{
class NoLayer : public AbsorbingLayer
{
public:
  bool is_present() const override { return false; }
  Position damping(const Position &) const override { return {}; }
};

class QuadraticLayer : public AbsorbingLayer
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Sides", "all", "Sides of the mesh's bounding box, named as for a `box`, or `all`.");
    declare(prm, "Thickness", "", "How far the layer reaches into the bounding box.");
    declare(prm, "Reflection", "1e-5", "What would return at normal incidence on an infinitely fine mesh.");
  }

  void initialize(const Parameters &parameters) override
  {
    thickness = parameters.positive("Thickness");
    thickness_place = parameters.place("Thickness");
    if (parameters.positive("Reflection") >= 1)
      parameters.reject("Reflection", "it must be below 1.");
    strongest = -1.5 * std::log(parameters.number("Reflection")) / thickness;

    const std::vector<std::string> names = side_names(parameters.dimension());
    const std::string typed = folded(parameters.value("Sides"));
    for (const std::string &side : typed == "all" ? names : split(typed, ','))
    {
      const auto found = std::find(names.begin(), names.end(), side);
      if (found == names.end())
        parameters.reject("Sides", "there is no side ", quote(side), ". ", suggestion(side, names));
      is_lined[found - names.begin()] = true;
    }
    if (typed.empty())
      parameters.reject("Sides", "name at least one side.");
  }

  void fit(const Box &bounds) override
  {
    inside = Box{{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL, HUGE_VAL}};
    for (int axis = 0; axis < 3; ++axis)
    {
      if (is_lined[2 * axis])
        inside.lower[axis] = bounds.lower[axis] + thickness;
      if (is_lined[2 * axis + 1])
        inside.upper[axis] = bounds.upper[axis] - thickness;
      const int n_layers = is_lined[2 * axis] + is_lined[2 * axis + 1];
      if (n_layers > 0 && n_layers * thickness >= bounds.extent()[axis])
        throw InputError(thickness_place, ": the layers would fill the mesh, which is ",
                         bounds.extent()[axis], " long in ", "xyz"[axis],
                         ". They lie inside it, so make it larger or them thinner.");
    }
  }

  Position damping(const Position &x) const override
  {
    Position rate{};
    for (int axis = 0; axis < 3; ++axis)
      if (const double depth =
              std::max(inside.lower[axis] - x[axis], x[axis] - inside.upper[axis]) / thickness;
          depth > 1e-9)
        rate[axis] = strongest * depth * depth;
    return rate;
  }

private:
  std::array<bool, 6> is_lined{};
  double thickness = 0;
  double strongest = 0;
  std::string thickness_place;
  Box inside;
};

SPLITWAVE_REGISTER(AbsorbingLayer, NoLayer, "none", "No layer.");
SPLITWAVE_REGISTER(AbsorbingLayer, QuadraticLayer, "pml",
                   "A perfectly matched layer whose damping grows with the square of the depth.");
} // namespace splitwave
