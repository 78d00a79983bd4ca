#pragma once

#include <filesystem>
#include <string>

namespace splitwave
{
/// JSON with the norms of the difference between two runs' final states, each over the reference's norm.
std::string compare_runs(const std::filesystem::path &run, const std::filesystem::path &reference);
} // namespace splitwave
