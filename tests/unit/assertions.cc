#include "base/assertion.h"

#include <splitwave/decomposition/rounds.h>
#include <splitwave/kernels/block_matrix.h>

#include <gtest/gtest.h>

namespace splitwave
{
namespace
{
TEST(Assertions, AreEvaluatedOnlyInADebugBuild)
{
  bool is_evaluated = false;
  const auto evaluate = [&] { return is_evaluated = true; };
  SPLITWAVE_ASSERT(evaluate());
  EXPECT_EQ(is_evaluated, has_assertions);
}

TEST(AssertionsDeathTest, StopAWrongIndex)
{
  if (!has_assertions)
    GTEST_SKIP() << "This build has NDEBUG.";
  BlockMatrix matrix(3);
  matrix.add_row(std::array{0});
  for (int i = 0; i < 3; ++i)
    matrix.block(0, 0)[4 * i] = 1;
  std::vector<double> x(16), y(16);
  EXPECT_DEATH(matrix.multiply_add(0, 2, 1, x.data(), y.data()), "block_matrix.cc.*last <= n_rows");
  EXPECT_DEATH(greedy_rounds({{1, 1, 5}}), "edge.first != edge.second");
}
} // namespace
} // namespace splitwave
