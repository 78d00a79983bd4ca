#pragma once

#include <splitwave/mesh/gmsh.h>

namespace splitwave
{
/// Turns a file's elements into checked, labelled cells, with a notice for whatever it changes.
/// Notices start with `file`; InputErrors leave that to the caller.
Mesh import_mesh(const gmsh_files::Contents &contents, const std::string &file);
} // namespace splitwave
