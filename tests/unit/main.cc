#include <splitwave/base/parallel.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  const splitwave::parallel::Environment mpi;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
