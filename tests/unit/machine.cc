#include <splitwave/kernels/simd.h>

#include "base/control_group.h"
#include "base/counts.h"

#include <gtest/gtest.h>

#include <unistd.h>

#include <cmath>
#include <fstream>
#include <map>

namespace splitwave
{
namespace
{
namespace fs = std::filesystem;

/// The limit on a machine that has just these files.
double limit_with(const std::map<std::string, std::string> &files)
{
  const fs::path root = fs::temp_directory_path() / text("splitwave-machine-", getpid());
  for (const auto &[name, content] : files)
  {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << content << '\n';
  }
  const double limit = control_group_memory(root);
  fs::remove_all(root);
  return limit;
}

TEST(ControlGroup, IsHeldByTheLowestLimitAboveIt)
{
  EXPECT_EQ(limit_with({{"proc/self/cgroup", "0::/slurm/job_7/step_0/task_1"},
                        {"sys/fs/cgroup/slurm/memory.max", "9000"},
                        {"sys/fs/cgroup/slurm/job_7/memory.max", "4000"},
                        {"sys/fs/cgroup/slurm/job_7/step_0/memory.max", "5000"},
                        {"sys/fs/cgroup/slurm/job_7/step_0/task_1/memory.max", "max"},
                        {"sys/fs/cgroup/slurm/job_8/memory.max", "1000"}}),
            4000);
}

TEST(ControlGroup, OfVersion1IsFoundWhereverItIsMounted)
{
  EXPECT_EQ(
      limit_with({{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,memory:/slurm/job_7\n0::/"},
                  {"proc/self/mountinfo", "36 32 0:33 / /groups rw shared:9 - cgroup cgroup rw,cpu,memory"},
                  {"groups/memory.limit_in_bytes", "9223372036854771712"},
                  {"groups/other/memory.limit_in_bytes", "1000"},
                  {"groups/slurm/job_7/memory.limit_in_bytes", "3000"}}),
      3000);
}

TEST(ControlGroup, InAContainerCountsFromTheMountedGroup)
{
  EXPECT_EQ(limit_with({{"proc/self/cgroup", "4:memory:/docker/ab/job"},
                        {"proc/self/mountinfo",
                         "36 32 0:33 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup memory"},
                        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000"},
                        {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000"}}),
            2000);
  EXPECT_EQ(limit_with({{"sys/fs/cgroup/memory.max", "6000"}}), 6000);
}

TEST(ControlGroup, MayHaveNoLimit)
{
  EXPECT_EQ(limit_with({{"proc/self/cgroup", "0::/job"}, {"sys/fs/cgroup/job/memory.max", "max"}}), HUGE_VAL);
}

TEST(Count, IsRefusedPastWhatALibraryHolds)
{
  constexpr std::int64_t too_many = std::int64_t{1} << 31;
  EXPECT_EQ(counted_in(too_many - 1, "rows", "MPI", ""), too_many - 1);
  EXPECT_THROW(counted_in(too_many, "rows", "MPI", ""), InputError);
  EXPECT_THROW(counted_in(2 * too_many + 1, "rows", "MPI", ""), InputError);
  EXPECT_EQ(counted_in<std::int64_t>(too_many, "rows", "Scotch", ""), too_many);
}

#if defined(__x86_64__) || defined(__aarch64__)
TEST(Denormals, AreFlushedOnlyForAWhile)
{
  const volatile double smallest = std::numeric_limits<double>::min();
  volatile double half = 1;
  {
    const kernels::FlushDenormals flushing;
    half = smallest / 2;
  }
  EXPECT_TRUE(half == 0);
  half = smallest / 2;
  EXPECT_TRUE(half > 0);
}
#endif
} // namespace
} // namespace splitwave
