#pragma once

#include <optional>
#include <string>
#include <vector>

namespace splitwave
{
/// Runs the program at the path `words[0]` and returns its standard output; none if it failed.
/// This process is never copied, so it is safe under MPI on any network.
std::optional<std::string> output_of(std::vector<std::string> words);
} // namespace splitwave
