#pragma once

#include <splitwave/mesh/topology.h>

namespace splitwave
{
/// The cells that domain splitting needs for one subdomain, by their numbers on the rank.
struct Subdomain
{
  int first_owned = 0;
  int n_owned = 0;

  /// The subdomain's own cells, which are consecutive, and then its layers from the inside out.
  std::vector<int> overlap;

  /// The faces of the overlap's boundary that are inside the domain, seen from the overlap and sorted by
  /// cell.
  std::vector<Topology::Side> interface;

  /// Every cell, on either side, that shares a vertex with the interface.
  std::vector<int> strip;
};

/// The rank's subdomains, grown by `n_layers`. The halo must be one layer deeper than that.
std::vector<Subdomain> find_subdomains(const Mesh &mesh, const Topology &topology, int n_layers);
} // namespace splitwave
