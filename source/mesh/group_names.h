#pragma once

#include <map>
#include <string>

namespace splitwave::gmsh_files
{
/// By dimension and number.
using GroupNames = std::map<std::pair<int, int>, std::string>;

/// Cuts `$PhysicalNames` out of an MSH body, since Gmsh compares each name with all before it. A section that
/// is in any way unusual stays for Gmsh to judge, and gives no names here.
GroupNames take_group_names(std::string &body);
} // namespace splitwave::gmsh_files
