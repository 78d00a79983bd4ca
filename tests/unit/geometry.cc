#include "meshes.h"

#include "discretization/symmetric_rule.h"

#include <splitwave/discretization/quadrature.h>
#include <splitwave/mesh/topology.h>

#include <gtest/gtest.h>

#include <set>

namespace splitwave
{
namespace
{
void expect_exact(const Rule &rule, int dim, int degree)
{
  for (int a = 0; a <= degree; ++a)
  {
    double mean = 0;
    for (int q = 0; q < rule.size(); ++q)
      mean += rule.weights[q] * std::pow(rule.points[q][0], a) * std::pow(rule.points[q][dim], degree - a);
    const double exact = std::tgamma(dim + 1) * std::tgamma(a + 1) * std::tgamma(degree - a + 1) /
                         std::tgamma(degree + dim + 1);
    EXPECT_NEAR(mean / exact, 1, 1e-13);
  }
  EXPECT_GT(*std::min_element(rule.weights.begin(), rule.weights.end()), 0);
}

TEST(Quadrature, IsExactToItsDegree)
{
  for (const int dim : {1, 2, 3})
    for (int degree = 0; degree <= 16; ++degree)
      expect_exact(simplex_rule(dim, degree), dim, degree);
}

TEST(Quadrature, SymmetricRulesAreExactToTheirDegree)
{
  for (const int dim : {2, 3})
    for (int degree = 0; degree <= (dim == 2 ? 12 : 8); ++degree)
      expect_exact(symmetric_rule(dim, degree), dim, degree);
}

TEST(Forest, IsConformingAndFollowsTheWavelength)
{
  for (const int dim : {2, 3})
    for (std::uint64_t seed = 0; seed < 4; ++seed)
    {
      const Position slowest{2 * noise(seed), noise(seed + 10), dim == 3 ? noise(seed + 20) : 0};
      const auto speed = [&](const Position &x) { return 0.03 + norm(x - slowest); };
      const Mesh mesh = make_mesh(
          {"Model=forest", dim == 2 ? "Upper=2,1" : "Upper=2,1,1", "Frequency=1", "Cells per wavelength=1.3"},
          speed);
      const Topology topology(mesh.cells, dim);
      double volume = 0;
      std::set<long> levels;
      for (int k = 0; k < mesh.n_cells(); ++k)
      {
        const Cell &cell = mesh.cells[k];
        volume += Geometry(cell, dim).measure;
        levels.insert(std::lround(std::log2(Geometry(cell, dim).measure) / dim));
        ASSERT_LT(diameter(cell, dim), std::sqrt(dim) * 1.25 * speed(centre(cell, dim)) / 1.3);
        for (int face = 0; face <= dim; ++face)
          ASSERT_EQ(topology.across(k, face).cell >= 0, cell.sides[face] == interior);
      }
      EXPECT_NEAR(volume, 2, 1e-12);
      EXPECT_GE(levels.size(), 4U);
    }
}
} // namespace
} // namespace splitwave
