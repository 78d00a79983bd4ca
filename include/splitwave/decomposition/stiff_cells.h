#pragma once

#include <splitwave/mesh/topology.h>

/// A cell is stiff if its `limit`, the leapfrog step that it allows, is far below that of the ordinary cells.
namespace splitwave
{
/// Collective. The median of the limits, weighted by volume and to within 2%, and the centre of a cell that
/// has it.
std::pair<double, Position> ordinary_cell(const Mesh &mesh, const std::vector<double> &limits);

struct StiffnessGoal
{
  int n_layers; ///< Of the overlap.
  double ordinary_limit;
  double wanted_limit; ///< With no lower one near an interface, the step is as long as it should be.
};

/// What a cell of a stiff subdomain costs in a step, with its share of the overlap, relative to an ordinary
/// one.
constexpr double shielded_work = 8;

/// Collective. Numbers from 0 the clusters that are worth a subdomain of their own; the other cells get -1.
/// Each has enough layers around its stiff cells to keep the neighbours' overlaps and strips off them.
std::vector<int> stiff_clusters(const Mesh &mesh, const Topology &topology, const std::vector<double> &limits,
                                const StiffnessGoal &goal);
} // namespace splitwave
