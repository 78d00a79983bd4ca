#include "base/control_group.h"

#include <splitwave/base/text.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace splitwave
{
namespace
{
namespace fs = std::filesystem;

bool lists_memory(std::string_view commas)
{
  return text(',', commas, ',').find(",memory,") != std::string::npos;
}

/// Lines of /proc/self/cgroup are "number:controllers:group", and version 2's names no controller.
fs::path own_group(const fs::path &root, bool is_version_2)
{
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, group;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, group);)
    if (is_version_2 ? controllers.empty() : lists_memory(controllers))
      return group;
  return "/";
}

/// Version 2 writes "max" for no limit.
double limit_in(const fs::path &file)
{
  double bytes = 0;
  return std::ifstream(file) >> bytes ? bytes : HUGE_VAL;
}

/// Where a hierarchy of groups shows in the file system.
struct Mount
{
  bool is_version_2;
  fs::path place;
  fs::path top_group;
};

std::vector<Mount> mounts_under(const fs::path &root)
{
  // The usual places come first, as a sandbox may not list them.
  std::vector<Mount> mounts{{true, "/sys/fs/cgroup", "/"}, {false, "/sys/fs/cgroup/memory", "/"}};
  std::ifstream list(root / "proc/self/mountinfo");
  for (std::string line; std::getline(list, line);)
  {
    // The fourth word is the mounted group and the fifth its place. After "-" come type, source and options.
    const std::vector<std::string> words = split(line, ' ');
    const auto dash = std::find(words.begin(), words.end(), "-");
    if (dash - words.begin() >= 5 && words.end() - dash >= 4 &&
        (dash[1] == "cgroup2" || (dash[1] == "cgroup" && lists_memory(dash[3]))))
      mounts.push_back({dash[1] == "cgroup2", words[4], words[3]});
  }
  return mounts;
}
} // namespace

double control_group_memory(const fs::path &root)
{
  double lowest = HUGE_VAL;
  for (const Mount &mount : mounts_under(root))
  {
    const char *file = mount.is_version_2 ? "memory.max" : "memory.limit_in_bytes";
    fs::path folder = root / mount.place.relative_path();
    lowest = std::min(lowest, limit_in(folder / file));
    for (const fs::path &name : own_group(root, mount.is_version_2).lexically_relative(mount.top_group))
    {
      if (name == "..") // The group lies outside what is mounted.
        break;
      folder /= name;
      lowest = std::min(lowest, limit_in(folder / file));
    }
  }
  return lowest;
}
} // namespace splitwave
