#pragma once

#include <functional>
#include <string>

namespace splitwave
{
/// Where two curves cross, Gmsh halves their edges and tries again. Version 4.13 goes on until rounding traps
/// it in an endless loop, and only its log shows this. So from now on a thread reads the standard output, and
/// calls `give_up` with Gmsh's words once a surface has failed too often.
void watch_for_crossing_curves(std::function<void(const std::string &)> give_up);
} // namespace splitwave
