// Each instruction set that this machine has, against plain loops over the assembled blocks.

#include "meshes.h"

#include <splitwave/base/limits.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/discretization/stiffness.h>
#include <splitwave/kernels/simd.h>
#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>
#include <splitwave/solvers/sweeper.h>

#include <gtest/gtest.h>

#include <numeric>

namespace splitwave
{
namespace
{
Field plain_product(const BlockMatrix &matrix, const Field &x)
{
  const std::size_t n = matrix.block_size();
  Field y(x.size());
  for (int row = 0; row < matrix.n_rows(); ++row)
    for (int k = 0; k < std::ssize(matrix.columns(row)); ++k)
      for (std::size_t entry = 0; entry < n * n; ++entry)
        y[row * n + entry % n] += matrix.block(row, k)[entry] * x[matrix.columns(row)[k] * n + entry / n];
  return y;
}

double relative_distance(const Field &found, const Field &expected)
{
  double error = 0, size = 0;
  for (std::size_t k = 0; k < expected.size(); ++k)
  {
    error += std::pow(found[k] - expected[k], 2);
    size += std::pow(expected[k], 2);
  }
  return std::sqrt(error / size);
}

BlockMatrix assemble_all(const Space &space)
{
  std::vector<int> cells(space.mesh.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  return assemble_swip(space, cells).stiffness;
}

class Kernels : public testing::TestWithParam<std::string>
{
protected:
  void SetUp() override
  {
    kernels::use_instruction_set(GetParam());
    ASSERT_EQ(kernels::instruction_set(), GetParam());
  }

  void TearDown() override { kernels::use_instruction_set(kernels::instruction_sets().front()); }

  /// The meshes have more than one tile.
  static void for_each_space(const std::function<void(const Space &)> &check)
  {
    for (const int dim : {2, 3})
      for (int degree = 1; degree <= limits::degree(dim); ++degree)
      {
        SCOPED_TRACE(text(dim, "D, degree ", degree));
        const Mesh mesh = rough_mesh(dim, dim == 2 ? 13 : 5);
        check(Space(mesh, {degree, degree == 2 ? std::optional(60.0) : std::nullopt}));
      }
  }
};

TEST_P(Kernels, BothProductsAgreeWithAPlainLoop)
{
  for_each_space(
      [](const Space &space)
      {
        const BlockMatrix blocks = assemble_all(space);
        const Field x = random_values(space.n_values(), 1), expected = plain_product(blocks, x);
        Field from_blocks(x.size()), from_tiles(x.size());
        blocks.multiply_add(1, x.data(), from_blocks.data());
        Stiffness(space).for_each_tile(x, space.mesh.n_owned,
                                       [&](int first, int last, const double *negated)
                                       {
                                         std::transform(negated, negated + space.offset(last - first),
                                                        &from_tiles[space.offset(first)], std::negate());
                                       });
        EXPECT_LT(relative_distance(from_blocks, expected), 1e-14);
        EXPECT_LT(relative_distance(from_tiles, expected), 1e-11);
      });
}

TEST_P(Kernels, SingleProductAgreesWithDoubleWhateverTheKindsOfCells)
{
  for_each_space(
      [](const Space &space)
      {
        const Space single(space.mesh, {space.scheme.degree, space.scheme.eta, Precision::single});
        std::vector<int> kinds;
        for (const double random : random_values(space.mesh.cells.size(), 8))
          kinds.push_back(static_cast<int>(4 * (random + 0.5)));
        const Field x = random_values(space.n_values(), 1);
        Field expected(x.size()), found(x.size());
        Stiffness(space).negated_product(x, space.mesh.n_owned, expected);
        Stiffness(single, kinds).negated_product(x, space.mesh.n_owned, found);
        EXPECT_LT(relative_distance(found, expected), 1e-6);
      });
}

/// A multiple of the matrix for a step of three times leapfrog's.
LinearSystem step_system(const Space &space)
{
  double limit = HUGE_VAL;
  for (const Cell &cell : space.mesh.cells)
    limit = std::min(limit, space.scheme.step_limit(cell, space.dim));
  LinearSystem system{assemble_all(space), space.dim, std::vector(space.mesh.cells.size(), 3.0)};
  for (int row = 0; row < system.matrix.n_rows(); ++row)
    for (int i = 0; i < space.n; ++i)
      system.matrix.block(row, 0)[i * space.n + i] += std::pow(2 / (system.stiffness() * limit), 2);
  return system;
}

TEST_P(Kernels, SorInvertsAPlainLoopToItsToleranceWhateverItSolvedBefore)
{
  for_each_space(
      [](const Space &space)
      {
        const LinearSystem system = step_system(space);
        const Field first = random_values(space.n_values(), 2), drift = random_values(first.size(), 3);
        for (const double tolerance : {1e-3, 1e-6, 1e-12})
        {
          const std::unique_ptr<Inverse> inverse = methods::sor(system, tolerance);
          const auto solved = [&](double share)
          {
            Field expected = first, x(first.size());
            kernels::add_scaled(x.size(), share, drift.data(), expected.data());
            inverse->solve(plain_product(system.matrix, expected), x, 0);
            EXPECT_LT(relative_distance(x, expected), tolerance);
            return x;
          };
          const Field fresh = solved(0);
          solved(0.01);
          inverse->forget();
          EXPECT_EQ(solved(0), fresh);
        }
      });
}

TEST_P(Kernels, SweepersKeepTheirOwnSolutions)
{
  const Mesh mesh = rough_mesh(2, 5);
  const Space space(mesh, {3, std::nullopt});
  const BlockMatrix matrix = step_system(space).matrix;
  const Field expected = random_values(space.n_values(), 2), b = plain_product(matrix, expected);
  Sweeper first(matrix, 3), second(matrix, 3);
  first.start(b.data(), 1, 2, 1.1);
  second.start(expected.data(), 1, 2, 1.1);
  first.resume(20, 1.1);
  Field x(b.size());
  first.take(0.25, false, x.data());
  first.take(0.75, true, x.data());
  EXPECT_LT(relative_distance(x, expected), 1e-6);
}

TEST(Relaxation, SolvesTwoCoupledCells)
{
  // x0 = b1 + x1 / 2 and x1 = b0 + x0 / 4, for each of three values.
  constexpr int n = 3, size = kernels::packed_block_size(n);
  std::vector<float> inverses(2 * size), couplings(2 * size), scaled_b(2 * kernels::padded_size(n)),
      x = scaled_b;
  for (int i = 0; i < n; ++i)
  {
    const int at = kernels::packed_index(n, i, i);
    inverses[at] = inverses[size + at] = 1;
    couplings[at] = 0.5;
    couplings[size + at] = 0.25;
  }
  const std::array level_starts{0, 1, 2};
  const std::array other{1, 0};
  const Field b{0, 7, 14, 7, 7, 7};
  kernels::relax({n, 1, level_starts, other.data(), other.data(), inverses.data(), couplings.data()}, 20, 1,
                 b.data(), 1, scaled_b.data(), x.data());
  Field found(b.size());
  kernels::widen(n, other, x.data(), 1, false, found.data());
  EXPECT_LT(relative_distance(found, {2, 10, 18, 8, 12, 16}), 1e-6);
}

TEST_P(Kernels, VectorLoopsHandleEveryRemainder)
{
  for (std::size_t size = 1; size < 40; ++size)
  {
    const Field x = random_values(size, 3), y = random_values(size, 4), z = random_values(size, 5);
    EXPECT_NEAR(kernels::dot(size, x.data(), y.data()),
                std::inner_product(x.begin(), x.end(), y.begin(), 0.0), 1e-14);
    Field sum = y, rate = y, next(size);
    kernels::add_scaled(size, 3, x.data(), sum.data());
    kernels::kick_and_drift(size, 3, x.data(), rate.data(), z.data(), next.data());
    for (std::size_t k = 0; k < size; ++k)
    {
      EXPECT_NEAR(sum[k], y[k] + 3 * x[k], 1e-14);
      EXPECT_NEAR(rate[k], y[k] + 3 * x[k], 1e-14);
      EXPECT_NEAR(next[k], z[k] + 3 * y[k] + 9 * x[k], 1e-14);
    }
  }
}

TEST_P(Kernels, RowsAreMultipliedForEachCell)
{
  constexpr std::size_t width = kernels::cells_per_row;
  const Field matrix = random_values(6, 6), x = random_values(3 * width, 7);
  Field y(2 * width), expected(y.size());
  kernels::multiply_rows(2, 3, matrix.data(), x.data(), y.data());
  for (std::size_t k = 0; k < y.size(); ++k)
    for (std::size_t column = 0; column < 3; ++column)
      expected[k] += matrix[k / width * 3 + column] * x[column * width + k % width];
  EXPECT_LT(relative_distance(y, expected), 1e-15);
}

INSTANTIATE_TEST_SUITE_P(On, Kernels, testing::ValuesIn(kernels::instruction_sets()),
                         [](const auto &info) { return info.param; });
} // namespace
} // namespace splitwave
