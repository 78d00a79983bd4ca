#pragma once

#include <splitwave/decomposition/shared_vertices.h>

namespace splitwave
{
/// Finds the neighbourhoods of chosen cells across all ranks, before there is a halo. All is collective.
class Zones
{
public:
  Zones(const Mesh &mesh, const Topology &topology) : mesh(mesh), topology(topology), shared(mesh, topology)
  {
  }

  /// For each cell, the smallest of `values` within this many layers of it.
  std::vector<double> smallest_nearby(std::vector<double> values, int n_layers) const;

  /// Numbers the connected groups of the chosen cells from 0. The other cells get -1.
  std::vector<int> connect(const std::vector<bool> &is_chosen) const;

private:
  const Mesh &mesh;
  const Topology &topology;
  SharedVertices shared;
};
} // namespace splitwave
