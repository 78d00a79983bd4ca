#pragma once

#include "integrators/local/planner.h"

#include <unordered_map>

namespace splitwave::local
{
/// Makes the plan before the cells go to their ranks, and sees it through that move. All is collective, and
/// the calls come in this order.
class Placement
{
public:
  /// Gives each rank an equal run of the cells, so that all share the planning.
  static void share_out(Mesh &mesh);

  /// The mesh has no halo, before or after.
  Placement(Mesh &mesh, const Scheme &scheme, const Physics &physics, const Goal &goal);

  /// Adds to each cell's work what its treatment costs, where an ordinary cell's step costs `unit`.
  void add_work(double unit, std::vector<double> &work) const;

  /// Moves each implicit cluster into its leader's subdomain.
  void keep_clusters_whole(Mesh &mesh) const;

  /// Just before the cells migrate.
  void send_ahead(const Mesh &mesh, const std::vector<int> &rank_of_subdomain);

  /// Once they have arrived: for each cell a number that is the same for those that share a batch.
  std::vector<int> kinds(const Mesh &mesh) const;

  /// For all of the rank's cells, with the halo.
  std::vector<Treatment> treatments(const Mesh &mesh, Exchange &exchange) const;

  /// Of the cells that are not treated. There is none unless some are.
  const std::optional<LeapfrogLimit> &limit() const { return plan.limit; }

  /// For the log.
  std::string describe() const;

private:
  Treatment treatment_of(const Cell &cell) const;

  Plan plan;
  std::unordered_map<std::int64_t, Treatment> arrived;
};
} // namespace splitwave::local
