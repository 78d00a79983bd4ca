#pragma once

#include <splitwave/base/plugin.h>
#include <splitwave/mesh/topology.h>

#include <optional>

namespace splitwave
{
/// The cells to divide: each on one rank, in the order of their ids.
struct PartitionTask
{
  const Mesh &mesh;
  const Topology &topology;
  std::span<const double> work; ///< What each cell costs in a step. An ordinary one costs about 1.
  int n_parts;                  ///< The plugin's `count`, or else one that suits the mesh and the ranks.
};

/// Divides the cells into subdomains.
class Partition : public Plugin
{
public:
  static constexpr const char *kind = "Partition";

  /// Collective. A number from 0 up for each cell. Parts with close numbers should lie close together.
  virtual std::vector<int> divide(const PartitionTask &task) const = 0;

  /// The number of parts, if the case fixes it.
  virtual std::optional<int> count() const { return std::nullopt; }

  /// Whether the cuts may afterwards be moved out of clusters of stiff cells.
  virtual bool is_adjustable() const { return false; }
};

/// A partition into any number of parts of equal work, set by the parameter `Subdomains`.
class BalancedPartition : public Partition
{
public:
  void add_parameters(ParameterHandler &prm) override;
  void initialize(const Parameters &parameters) override;
  std::optional<int> count() const override { return n_subdomains; }
  bool is_adjustable() const override { return true; }

private:
  std::optional<int> n_subdomains;
};
} // namespace splitwave
