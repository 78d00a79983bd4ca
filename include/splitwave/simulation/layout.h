#pragma once

#include <splitwave/simulation/case.h>

namespace splitwave
{
/// Who holds what.
struct Layout
{
  std::vector<int> rank_of_subdomain;
  int n_stiff_subdomains = 0;

  /// The step that the mesh's ordinary cells call for, and where such a cell is.
  double ordinary_step = 0;
  Position ordinary_place{};

  /// Only local stepping sets these: how it treats each cell, whether it treats any, and that in words.
  std::vector<int> kinds{};
  bool treats_cells = false;
  std::string treated{};
};

/// Collective. Cuts the mesh into subdomains, with their interfaces clear of stiff cells, and gives each rank
/// an even share of the work and a halo. With `keeps_subdomains` the cells already have theirs.
/// `stored_step` is that of a run which this one resumes.
Layout lay_out(const Case &run, Mesh &mesh, bool keeps_subdomains, double stored_step = 0);

/// The bytes that one rank needs if it has this many cells, halo included.
double estimate_memory(const Case &run, double n_cells, double n_overlap_cells, double n_subdomains);
} // namespace splitwave
