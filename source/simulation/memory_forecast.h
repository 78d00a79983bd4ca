#pragma once

#include <splitwave/simulation/case.h>

namespace splitwave
{
/// The bytes that the largest of `n_ranks` would need for a mesh that is not laid out yet. It takes the mesh
/// and its parts for cubes, so real ones need somewhat more.
double forecast_memory(const Case &run, double n_cells, int n_ranks);
} // namespace splitwave
