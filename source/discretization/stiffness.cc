#include <splitwave/discretization/stiffness.h>

#include "discretization/batched_stiffness.h"

#include <splitwave/base/parallel.h>

namespace splitwave
{
namespace
{
template <class Real>
std::shared_ptr<const Stiffness::Batched> batched_in(const Space &space, std::span<const int> kinds)
{
  return std::make_shared<const Stiffness::Batched>(std::in_place_type<BatchedStiffness<Real>>, space, kinds);
}
} // namespace

Stiffness::Stiffness(const Space &space, std::span<const int> kinds)
    : space(space), batches(space.scheme.precision == Precision::single ? batched_in<float>(space, kinds)
                                                                        : batched_in<double>(space, kinds))
{
}

void Stiffness::negated_product(const Field &x, int n_cells, Field &y) const
{
  batches->visit([&](const auto &stiffness) { stiffness.negated_product(x, n_cells, y); });
}

double Stiffness::energy_product(const Field &x) const
{
  return parallel::sum(
      batches->visit([&](const auto &stiffness) { return stiffness.local_energy_product(x); }));
}
} // namespace splitwave
