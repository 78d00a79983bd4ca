#include <splitwave/base/memory.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace splitwave
{
namespace
{
/// One of so many shares of the physical memory, or less if a container or `ulimit -v` says so.
double memory_limit(unsigned shares)
{
  double machine = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char *file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
    if (double container = 0; std::ifstream(file) >> container)
      machine = std::min(machine, container);
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min(machine / shares, static_cast<double>(address_space.rlim_cur));
}

void require(double bytes, double limit, const std::string &purpose)
{
  if (bytes > limit)
    throw InputError(purpose, " needs an estimated ", describe_bytes(bytes), " of memory on a rank that has ",
                     describe_bytes(limit), ". Use fewer cells, a lower degree or more machines.");
}
} // namespace

double peak_memory_bytes()
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

void require_memory(double bytes, const std::string &purpose)
{
  require(bytes, memory_limit(parallel::ranks_on_this_machine()), purpose);
}

void require_machine_memory(double bytes, const std::string &purpose)
{
  require(bytes, memory_limit(1), purpose);
}

std::string describe_bytes(double bytes)
{
  const double mib = bytes / (1 << 20);
  return mib < 1024 ? text(std::ceil(mib), " MiB") : text(std::round(mib / 102.4) / 10, " GiB");
}
} // namespace splitwave
