#pragma once

#include <splitwave/mesh/mesh.h>

#include <optional>

namespace splitwave
{
/// Collective. The points, each moved along the last axis to `depth` below the mesh's highest point on that
/// line. Without a depth they stay. A line that misses the mesh is an InputError about `place`.
std::vector<Position> below_top(const Mesh &mesh, std::vector<Position> points, std::optional<double> depth,
                                const std::string &place);
} // namespace splitwave
