#include <splitwave/base/hash.h>
#include <splitwave/simulation/layout.h>

#include <gtest/gtest.h>

namespace splitwave
{
namespace
{
class Restart : public testing::TestWithParam<std::string>
{
};

TEST_P(Restart, DoesNotDependOnTheRunBefore)
{
  Section typed;
  for (const char *setting :
       {"Mesh/Model=box", "Mesh/Upper=1,1", "Mesh/Cells=8,8", "Materials/default/Kappa=1",
        "Discretization/Degree=3", "Partition/Subdomains=2", "Time/End=1"})
    apply_setting(typed, setting);
  apply_setting(typed, "Integrator/Model=" + GetParam());
  Case run(typed);
  Mesh mesh = run.mesh_source->make({});
  complete(mesh);
  run.physics.apply_to(mesh);
  const Layout layout = lay_out(run, mesh, false);
  Discretization discretization(mesh, layout.rank_of_subdomain, run.scheme, run.physics);

  constexpr double tau = 1e-3;
  run.integrator->limit(discretization);
  run.integrator->prepare(discretization, *run.solver, tau);
  const auto u_after = [&](int n_steps)
  {
    Field u(discretization.space.n_values());
    for (std::size_t k = 0; k < u.size(); ++k)
      u[k] = noise(k);
    run.integrator->start({u, Field(u.size())}, 0);
    for (int step = 1; step <= n_steps; ++step)
      run.integrator->advance(step * tau);
    return run.integrator->state().u;
  };
  const Field first = u_after(2);
  EXPECT_NE(u_after(1), first);
  EXPECT_EQ(u_after(2), first);
}

INSTANTIATE_TEST_SUITE_P(Of, Restart, testing::Values("crank nicolson", "domain splitting"));
} // namespace
} // namespace splitwave
