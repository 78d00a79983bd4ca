#pragma once

#include <cstdint>
#include <vector>

namespace splitwave
{
/// Two ranks that exchange values, and how many.
struct Edge
{
  int first;
  int second;
  std::int64_t n_values;

  bool operator==(const Edge &) const = default;
};

/// Orders the edges greedily into rounds, in none of which a rank appears twice.
/// Edges at the busiest ranks come first, and among those the largest.
std::vector<std::vector<Edge>> greedy_rounds(std::vector<Edge> edges);
} // namespace splitwave
