// Times the product with A on a case's mesh, beside the core's peak.
//
//     product_benchmark CASE.prm [PATH=VALUE]...

#include "case_main.h"
#include "discretization/batched_stiffness.h"
#include "timing.h"

#include <splitwave/base/hash.h>
#include <splitwave/kernels/simd.h>

namespace
{
using namespace splitwave;

/// For a cell. Zeros that a kernel multiplies for the sake of its blocking do not count.
double useful_operations(const Space &space)
{
  const BasisMatrices matrices(space.dim, space.scheme.degree);
  const kernels::SwipReference<double> reference({space.dim, space.scheme.degree},
                                                 {matrices.derivatives.data(), matrices.traces.data()});
  double count = 0;
  for (const auto *matrix : {&reference.derivatives, &reference.traces, &reference.flux_traces,
                             &reference.lifting, &reference.testing})
    for (const double entry : matrix->values)
      count += entry == 0 ? 0 : 2;
  const int dim = space.dim;
  return count + reference.n_gradient * (4 * dim * dim + 3 * dim + 2) +
         2 * (dim + 1) * (reference.n_trace + reference.n_flux);
}

template <class Real>
nlohmann::ordered_json measure(const BatchedStiffness<Real> &stiffness)
{
  const Space &space = stiffness.space;
  Field x(space.n_values());
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] = noise(k);
  BatchField<Real> u(stiffness.batches, [&](int) { return space.n; });
  for (int batch = 0; batch < stiffness.batches.size(); ++batch)
    stiffness.gather(batch, x, 1, u[batch]);

  const std::vector<Duty> duties = stiffness.duties_up_to(stiffness.batches.size());
  const auto foresee = [&](int batch, Duty duty)
  {
    if (duty == Duty::evaluate)
      u.fetch(batch);
  };
  const double time = best_time(
      [&]
      {
        stiffness.sweep(
            duties, [&](int batch) { return u[batch]; }, nullptr, [](int, auto *, auto *) {}, foresee);
      });
  return {{"simd", kernels::instruction_set()},
          {"ns", time / static_cast<double>(x.size())},
          {"gflops", useful_operations(space) * space.mesh.n_cells() / time},
          {"peak_gflops", peak_gflops() * sizeof(double) / sizeof(Real)}};
}
} // namespace

int main(int argc, char **argv)
{
  return measure_case(
      argc, argv, [](const Case &, const Layout &, const Space &space)
      { return Stiffness(space).batched().visit([](const auto &batched) { return measure(batched); }); });
}
