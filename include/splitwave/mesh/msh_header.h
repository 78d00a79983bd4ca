#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace splitwave
{
/// The MSH file from `$MeshFormat` on, past any byte-order mark and comments; none if it is something else.
std::optional<std::string> msh_body(std::string bytes);

/// The major version of an MSH body. Throws an InputError if Gmsh would not read all of it properly.
int check_msh(std::string_view body);
} // namespace splitwave
