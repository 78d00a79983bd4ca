#pragma once

#include <splitwave/mesh/mesh.h>

namespace splitwave
{
/// Collective. Renumbers the cells' subdomains from 0 without gaps, and returns how many there are.
int close_gaps(Mesh &mesh);

/// A rank for each subdomain, so that all have about the same work. Subdomains with consecutive numbers stay
/// together, since they are neighbours, unless they are `loose`.
std::vector<int> assign_ranks(const std::vector<double> &work, const std::vector<bool> &loose, int n_ranks);

/// Collective. Moves each cell to its subdomain's rank, where cells are sorted by subdomain and then by id.
void migrate(Mesh &mesh, const std::vector<int> &rank_of_subdomain);

/// Collective. Appends the cells of other ranks that are within this many layers of the rank's own.
/// A layer adds every cell that shares a vertex with those before.
void add_halo(Mesh &mesh, int n_layers);
} // namespace splitwave
