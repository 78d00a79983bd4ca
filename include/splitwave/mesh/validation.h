#pragma once

#include <splitwave/mesh/topology.h>

#include <optional>

namespace splitwave
{
/// Throws an InputError for a cell without volume. Its `id` is shown as the element's number.
void check_volume(const Cell &cell, int dim);

/// Throws an InputError where two neighbours lie on the same side of their common face.
void check_folds(const Mesh &mesh, const Topology &topology);

/// A place where two different boundary vertices coincide, if there is one.
std::optional<Position> find_unjoined_vertices(const Mesh &mesh);
} // namespace splitwave
