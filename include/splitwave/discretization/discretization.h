#pragma once

#include <splitwave/decomposition/exchange.h>
#include <splitwave/discretization/damping.h>
#include <splitwave/discretization/load.h>
#include <splitwave/discretization/matched_layer.h>
#include <splitwave/discretization/stiffness.h>

namespace splitwave
{
/// u'' + B u' + A u = b(t) on one rank: all that an integrator works with.
struct Discretization
{
  /// Collective. The mesh has its halo.
  Discretization(const Mesh &mesh, const std::vector<int> &rank_of_subdomain, const Scheme &scheme,
                 const Physics &physics)
      : space(mesh, scheme), locator(mesh), exchange(mesh, rank_of_subdomain), stiffness(space),
        damping(space, physics), load(space, physics, locator),
        layer(physics.layer->is_present() ? std::make_unique<MatchedLayer>(space, *physics.layer) : nullptr)
  {
  }

  Space space;
  Locator locator;
  Exchange exchange;
  Stiffness stiffness;
  Damping damping;
  Load load;
  std::unique_ptr<MatchedLayer> layer; ///< Null if there is none.
};
} // namespace splitwave
