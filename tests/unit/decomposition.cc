#include "meshes.h"

#include <splitwave/decomposition/distribution.h>
#include <splitwave/decomposition/rounds.h>
#include <splitwave/decomposition/subdomain.h>
#include <splitwave/mesh/geometry.h>

#include <gtest/gtest.h>

#include <set>

namespace splitwave
{
namespace
{
TEST(Rounds, AreThoseOfThePublishedExample)
{
  const std::vector<std::vector<Edge>> published{{{3, 5, 130}, {2, 4, 90}},
                                                 {{1, 3, 120}, {4, 6, 85}},
                                                 {{3, 4, 100}, {5, 6, 110}, {1, 2, 100}},
                                                 {{4, 5, 20}, {2, 3, 15}},
                                                 {{1, 4, 10}, {3, 6, 10}}};
  EXPECT_EQ(greedy_rounds({{1, 2, 100},
                           {1, 3, 120},
                           {1, 4, 10},
                           {2, 3, 15},
                           {2, 4, 90},
                           {3, 4, 100},
                           {3, 5, 130},
                           {3, 6, 10},
                           {4, 5, 20},
                           {4, 6, 85},
                           {5, 6, 110}}),
            published);
}

TEST(Ranks, GetEqualWorkNotEqualCounts)
{
  EXPECT_EQ(assign_ranks({1, 1, 1, 1, 1, 1, 4}, {false, false, false, false, false, false, true}, 2),
            (std::vector{0, 1, 1, 1, 1, 1, 0}));
}

TEST(Ranks, AreNotIdleWhileAnotherHasTwoSubdomains)
{
  for (std::uint64_t seed = 0; seed < 50; ++seed)
  {
    std::vector<double> work = random_values(7, seed);
    for (double &share : work)
      share = std::exp(8 * share);
    const std::vector<int> ranks = assign_ranks(work, std::vector<bool>(7), 5);
    EXPECT_EQ(std::set(ranks.begin(), ranks.end()).size(), 5U) << "seed " << seed;
  }
}

TEST(Subdomains, GrowByVertexLayers)
{
  Mesh mesh = make_mesh({"Upper=12,4", "Cells=12,4"});
  for (Cell &cell : mesh.cells)
    cell.subdomain = centre(cell, 2)[0] < 5 ? 0 : 1;
  migrate(mesh, {0, 0});
  const Subdomain left = find_subdomains(mesh, Topology(mesh.cells, 2), 3).front();
  EXPECT_EQ(left.n_owned, 5 * 8);
  EXPECT_EQ(left.overlap.size(), (5U + 3) * 8);
  EXPECT_EQ(left.interface.size(), 4U);
  EXPECT_EQ(left.strip.size(), 2U * 8);
}
} // namespace
} // namespace splitwave
