#pragma once

#include <filesystem>

namespace splitwave
{
/// The lowest memory limit, in bytes, of this process's control groups and of those above them, which is how
/// Slurm, systemd and containers confine a job. It is infinite if there is none. `root` holds proc and sys.
double control_group_memory(const std::filesystem::path &root = "/");
} // namespace splitwave
