#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/integrators/prediction.h>
#include <splitwave/integrators/staggered.h>

namespace splitwave
{
class DomainSplitting : public Implicit
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    prm.add_parameter("Overlap", n_layers,
                      "The layers of cells by which each subdomain grows. The step's limit grows with them.",
                      Patterns::Integer(1, limits::overlap));
  }

  bool applies_mass() const override { return true; }
  bool can_start_again() const override { return true; }
  int overlap() const override { return n_layers; }
  double safe_multiple() const override { return safe_multiple_for(n_layers); }
  FrequencyMap frequency_map() const override { return FrequencyMap::tangent; }

  StepLimit limit(Discretization &discretization) override
  {
    const Space &local = discretization.space;
    subdomains = find_subdomains(local.mesh, local.topology, n_layers);
    struct Stiffest
    {
      double limit;
      Position place;
    } stiffest{HUGE_VAL, {}};
    for (const Subdomain &subdomain : subdomains)
      for (const std::span<const int> cells :
           {std::span(subdomain.strip), std::span(subdomain.overlap).subspan(subdomain.n_owned)})
        for (const int cell : cells)
          if (const double own = local.scheme.step_limit(local.mesh.cells[cell], local.dim);
              own < stiffest.limit && !subdomain.interface.empty())
            stiffest = {own, centre(local.mesh.cells[cell], local.dim)};
    stiffest =
        parallel::best(stiffest, [](const Stiffest &a, const Stiffest &b) { return a.limit < b.limit; });
    interface_limit = stiffest.limit;
    const double safe = safe_multiple() * interface_limit;
    return {safe, 2 * safe, "the stiffest cell near an interface, at " + describe(stiffest.place, local.dim)};
  }

  std::size_t n_solved_cells(const Mesh &) const override
  {
    std::size_t count = 0;
    for (const Subdomain &subdomain : subdomains)
      count += subdomain.overlap.size();
    return count;
  }

  std::string remedy(double step) const override
  {
    int enough = n_layers + 1;
    while (enough < limits::overlap && safe_multiple_for(enough) * interface_limit < step)
      ++enough;
    const double safe = safe_multiple() * interface_limit;
    if (step <= safe)
      return "Shorten Time/Step, raise Integrator/Overlap, or set Discretization/Penalty to auto.";
    return text("Set Time/Step to ", rounded_down(safe), " or to auto, or raise Integrator/Overlap to ",
                enough, '.');
  }

  void prepare(Discretization &discretization, const Solver &solver, double step) override
  {
    Implicit::prepare(discretization, solver, step);
    for (const Subdomain &subdomain : subdomains)
    {
      BlockMatrix stiffness = assemble_swip(space(), subdomain.overlap).stiffness;
      predictions.emplace_back(space(), subdomain, stiffness);
      inverses.push_back(solver.prepare(step_matrix(std::move(stiffness), subdomain.overlap)));
    }
  }

  void advance(double next_t) override
  {
    const Force b = with_layer(form_residual(space().mesh.n_cells(), next_t));
    for (Prediction &prediction : predictions)
      prediction.predict(system->damping, b, position, rate, tau);
    for (std::size_t k = 0; k < subdomains.size(); ++k)
      solve(subdomains[k], predictions[k], *inverses[k]);
    finish_step();
  }

  std::vector<std::string> solvers() const override
  {
    std::vector<std::string> names;
    names.reserve(inverses.size());
    for (const std::unique_ptr<Inverse> &inverse : inverses)
      names.push_back(inverse->name());
    return names;
  }

private:
  /// Measured: doc/integrators.md tells how.
  static double safe_multiple_for(int layers) { return layers == 1 ? 0.4 : layers - 0.8; }

  void forget() override
  {
    for (const std::unique_ptr<Inverse> &inverse : inverses)
      inverse->forget();
  }

  /// Solves on the overlap, and keeps the result on the subdomain.
  void solve(const Subdomain &subdomain, const Prediction &prediction, Inverse &inverse)
  {
    const int first = subdomain.first_owned, last = first + subdomain.n_owned;
    const std::size_t size = subdomain.overlap.size() * space().n;
    right_hand_side.resize(std::max(size, right_hand_side.size()));
    acceleration.resize(right_hand_side.size());

    double *next = std::copy_n(&output[space().offset(first)], space().offset(subdomain.n_owned),
                               right_hand_side.data());
    for (const int cell : std::span(subdomain.overlap).subspan(subdomain.n_owned))
      next = std::copy_n(&output[space().offset(cell)], space().n, next);
    prediction.add_to(right_hand_side.data());
    inverse.solve({right_hand_side.data(), size}, {acceleration.data(), size},
                  increment_as_acceleration(first, last));
    update(first, last, acceleration.data());
  }

  int n_layers = 4;
  double interface_limit = HUGE_VAL;
  std::vector<Subdomain> subdomains;
  std::vector<Prediction> predictions;
  std::vector<std::unique_ptr<Inverse>> inverses;
  Field right_hand_side;
  Field acceleration;
};

SPLITWAVE_REGISTER(Integrator, DomainSplitting, "domain splitting",
                   "An implicit step on each overlapping subdomain, joined by an explicit prediction. "
                   "Only cells near an interface limit the step.");
} // namespace splitwave
