#include "integrators/local/planner.h"

#include "discretization/batches.h"
#include "integrators/leapfrog.h"
#include "integrators/local/cell_stiffness.h"

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>

namespace splitwave::local
{
namespace
{
constexpr double margin = Leapfrog::margin;

/// The largest eigenvalue of A on a set of cells, over the stiffness of the stiffest. It is never above 2.
constexpr double usual_coupling = 1.5, strongest_coupling = 2.1;

/// Between the thresholds that are tried.
constexpr double rung = 1.15;

/// For less, treating any cell is not worth the doubt in the estimates.
constexpr double least_gain = 1.04;

/// The set-up that any treatment adds, in steps.
constexpr double planning = 30;
} // namespace

Planner::Planner(const Space &space, const Physics &physics, Exchange &exchange, const Goal &goal)
    : space(space), physics(physics), exchange(exchange), goal(goal), costs(space),
      stiffness(rough_stiffness(space, exchange))
{
}

double Planner::stiffest_up_to(double threshold) const
{
  double stiffest = 0;
  for (const double own : stiffness)
    stiffest = own <= threshold ? std::max(stiffest, own) : stiffest;
  return parallel::max(stiffest);
}

double Planner::estimated_step(double threshold) const
{
  return std::min(goal.accurate_step, margin * 2 / std::sqrt(usual_coupling * stiffest_up_to(threshold)));
}

LeapfrogLimit Planner::limit_up_to(double threshold) const
{
  std::vector<int> kinds(stiffness.size());
  std::ranges::transform(stiffness, kinds.begin(),
                         [&](double own) { return own <= threshold ? 0 : Batches::left_out; });
  return leapfrog_limit(space, Stiffness(space, kinds), exchange);
}

template <class Use>
void Planner::treat(double threshold, double step, const Use &use) const
{
  const Clusters clusters = find_clusters(space, physics, exchange, stiffness, threshold);
  std::vector<Treatment> treatments(clusters.list.size());
  std::ranges::transform(clusters.list, treatments.begin(),
                         [&](const Cluster &cluster) { return costs.choose(cluster, step); });
  std::vector<bool> is_near(stiffness.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (const int cluster = clusters.of_cell[cell]; cluster >= 0)
    {
      if (cell < space.mesh.n_owned)
        use(cell, treatments[cluster], clusters.list[cluster]);
      for (int face = 0; face <= space.dim; ++face)
        if (const int other = space.topology.across(cell, face).cell;
            other >= 0 && other < space.mesh.n_owned && clusters.of_cell[other] < 0 && !is_near[other])
        {
          is_near[other] = true;
          use(other, Treatment{Treatment::rim}, clusters.list[cluster]);
        }
    }
}

double Planner::cost(double threshold, double step) const
{
  std::array<double, 2> sums{};
  treat(threshold, step,
        [&](int, const Treatment &treatment, const Cluster &cluster)
        {
          sums[0] += costs.per_step(treatment, cluster.n_cells);
          sums[1] += costs.set_up(treatment, cluster.n_cells);
        });
  parallel::sum_each(sums);
  const auto n_cells = static_cast<double>(space.mesh.n_global);
  return goal.end / step * (n_cells + sums[0]) + sums[1] + planning * n_cells;
}

Planner::Option Planner::cheapest() const
{
  const auto n_cells = static_cast<double>(space.mesh.n_global);
  const double plain_step = estimated_step(HUGE_VAL), plain_cost = goal.end / plain_step * n_cells;
  Option best{HUGE_VAL, plain_step, plain_cost / least_gain};
  for (double threshold = HUGE_VAL, step = plain_step; step < goal.accurate_step;)
  {
    threshold = stiffest_up_to(threshold) / rung;
    step = estimated_step(threshold);
    const auto n_treated = static_cast<double>(parallel::count(std::ranges::count_if(
        std::span(stiffness).first(space.mesh.n_owned), [&](double own) { return own > threshold; })));
    const double least_work = n_cells + n_treated * costs.per_step({Treatment::rim}, 1);
    if (goal.end / step * least_work >= best.cost)
      continue;
    if (const double trial = cost(threshold, step); trial < best.cost)
      best = {threshold, step, trial};
  }
  return best.threshold < HUGE_VAL ? best : Option{HUGE_VAL, plain_step, plain_cost};
}

Plan Planner::plan_for(double threshold, double step, const LeapfrogLimit &limit) const
{
  const std::size_t n_owned = space.mesh.n_owned;
  Plan plan{std::vector<Treatment>(n_owned), std::vector<double>(n_owned),
            std::vector<std::int64_t>(n_owned, -1), limit};
  treat(threshold, step,
        [&](int cell, const Treatment &treatment, const Cluster &cluster)
        {
          plan.cells[cell] = treatment;
          plan.work[cell] = costs.per_step(treatment, cluster.n_cells);
          if (treatment.kind != Treatment::implicit)
            return;
          plan.leaders[cell] = cluster.leader;
          plan.work[cell] =
              space.mesh.cells[cell].id == cluster.leader ? (1 + plan.work[cell]) * cluster.n_cells - 1 : -1;
        });
  return plan;
}

/// Treats as few cells as this step allows.
Plan Planner::plan_for(double step, const std::function<double(double)> &compression)
{
  const double highest = std::pow(2 * margin * compression(step) / step, 2);
  stiffness = close_stiffness(space, exchange, highest / strongest_coupling);
  const double stiffest = stiffest_up_to(HUGE_VAL);
  if (stiffest * strongest_coupling <= highest ||
      (stiffest <= highest && step <= 0.997 * compression(step) * limit_up_to(HUGE_VAL).step))
    return {};

  double threshold = highest / usual_coupling;
  LeapfrogLimit limit = limit_up_to(threshold);
  if (step > margin * compression(step) * limit.step)
    limit = limit_up_to(threshold = highest / strongest_coupling);
  return stiffest > threshold ? plan_for(threshold, step / compression(step), limit) : Plan{};
}

Plan Planner::plan(const std::function<double(double)> &compression)
{
  if (goal.step)
    return plan_for(std::max(std::min(*goal.step, goal.end), (1 - 1e-6) * goal.stored_step), compression);

  Option best = cheapest();
  if (best.threshold < HUGE_VAL)
  {
    stiffness =
        close_stiffness(space, exchange, std::max(best.threshold / 2, 1 / std::pow(goal.accurate_step, 2)));
    best = cheapest();
  }
  if (best.threshold == HUGE_VAL && goal.stored_step == 0)
    return {};

  const LeapfrogLimit limit = limit_up_to(best.threshold);
  const double stable = limit.step * compression(limit.step);
  const double safe = rounded_down(std::min(margin * stable, goal.accurate_step));
  if (best.threshold == HUGE_VAL)
    return goal.stored_step <= 0.99 * stable ? Plan{} : plan_for(goal.stored_step, compression);
  return goal.stored_step <= (1 + 1e-6) * safe ? plan_for(best.threshold, safe / compression(safe), limit)
                                               : plan_for(goal.stored_step, compression);
}
} // namespace splitwave::local
