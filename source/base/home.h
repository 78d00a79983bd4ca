#pragma once

#include <filesystem>
#include <string>

namespace splitwave
{
/// The path that `typed` means in `folder`. As in a shell, `~`, `~USER` or `$HOME` in front is a home folder.
std::filesystem::path typed_path(const std::filesystem::path &folder, const std::string &typed);
} // namespace splitwave
