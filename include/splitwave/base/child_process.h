#pragma once

#include <functional>
#include <optional>
#include <string>

namespace splitwave
{
/// Runs `work` in a silent copy of this process and returns its result; none if the copy crashed.
/// The networks of many clusters do not allow such a copy once MPI has started.
std::optional<std::string> run_in_child(const std::function<std::string()> &work);
} // namespace splitwave
