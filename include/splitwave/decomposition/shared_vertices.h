#pragma once

#include <splitwave/mesh/topology.h>

#include <map>

namespace splitwave
{
/// Which other ranks have cells at each of this rank's vertices. The mesh must have no halo yet.
class SharedVertices
{
public:
  /// Collective.
  SharedVertices(const Mesh &mesh, const Topology &topology);

  /// By local vertex. Those of this rank alone are left out.
  const std::map<int, std::vector<int>> &ranks() const { return other_ranks; }

  /// Collective. Raises each vertex's value to the largest that a rank has for it, and tells whether any
  /// rose.
  bool keep_largest(std::vector<std::int64_t> &values) const;

private:
  const Topology &topology;
  std::map<int, std::vector<int>> other_ranks;
};

/// A value for a vertex, by its id.
struct VertexValue
{
  std::int64_t id;
  std::int64_t value;
};
} // namespace splitwave
