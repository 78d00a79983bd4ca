#pragma once

#include <splitwave/decomposition/exchange.h>
#include <splitwave/discretization/damping.h>
#include <splitwave/discretization/load.h>
#include <splitwave/discretization/matched_layer.h>
#include <splitwave/discretization/stiffness.h>

namespace splitwave
{
class Losses;

/// M u'' + B u' + A u = b(t) on one rank: all that an integrator works with.
struct Discretization
{
  /// Collective. The mesh has its halo. Cells of different `kinds`, which are from 0 to 3, share no batch.
  Discretization(const Mesh &mesh, const std::vector<int> &rank_of_subdomain, const Scheme &scheme,
                 const Physics &physics, std::span<const int> kinds = {});

  Space space;
  Locator locator;
  Exchange exchange;
  Damping damping;
  std::shared_ptr<Losses> losses; ///< Those that depend on the frequency. Null if there are none.
  Stiffness stiffness;
  Load load;
  std::unique_ptr<MatchedLayer> layer; ///< Null if there is none.
};
} // namespace splitwave
