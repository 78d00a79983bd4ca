#include <splitwave/base/memory.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include "base/control_group.h"
#include "base/memory_limit.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace splitwave
{
namespace
{
double granted()
{
  static const double bytes = control_group_memory();
  return bytes;
}

/// One of so many shares of the memory that the job may use, or less if `ulimit -v` says so.
double share_of_memory(unsigned shares)
{
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min(std::min(physical, granted()) / shares, static_cast<double>(address_space.rlim_cur));
}

void require(double bytes, unsigned shares, const std::string &purpose)
{
  const double limit = share_of_memory(shares);
  if (bytes > limit)
    throw InputError(purpose, " needs an estimated ", describe_bytes(bytes), " of memory on a rank that has ",
                     describe_bytes(limit), ". Use fewer cells, a lower degree or more machines",
                     limit == granted() / shares ? ", or raise the job's memory limit." : ".");
}
} // namespace

double peak_memory_bytes()
{
  // getrusage is the second choice, as its peak starts from that of the program that launched this one.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (double kib = 0; word == "VmHWM:" && status >> kib)
      return 1024 * kib;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

double memory_of_a_rank()
{
  return share_of_memory(parallel::ranks_on_this_machine());
}

void require_memory(double bytes, const std::string &purpose)
{
  require(bytes, parallel::ranks_on_this_machine(), purpose);
}

void require_machine_memory(double bytes, const std::string &purpose)
{
  require(bytes, 1, purpose);
}

std::string describe_bytes(double bytes)
{
  const double mib = bytes / (1 << 20);
  return mib < 1024 ? text(std::ceil(mib), " MiB") : text(std::round(mib / 102.4) / 10, " GiB");
}
} // namespace splitwave
