#include <splitwave/decomposition/rounds.h>

#include "base/assertion.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace splitwave
{
std::vector<std::vector<Edge>> greedy_rounds(std::vector<Edge> edges)
{
  std::map<int, int> degree;
  for (const Edge &edge : edges)
  {
    SPLITWAVE_ASSERT(edge.first != edge.second);
    ++degree[edge.first];
    ++degree[edge.second];
  }
  const auto priority = [&](const Edge &edge)
  { return std::pair(std::max(degree[edge.first], degree[edge.second]), edge.n_values); };
  std::stable_sort(edges.begin(), edges.end(),
                   [&](const Edge &a, const Edge &b) { return priority(a) > priority(b); });

  std::vector<std::vector<Edge>> rounds;
  while (!edges.empty())
  {
    std::vector<Edge> &round = rounds.emplace_back();
    std::set<int> busy;
    for (const Edge &edge : std::exchange(edges, {}))
      if (busy.contains(edge.first) || busy.contains(edge.second))
        edges.push_back(edge);
      else
      {
        round.push_back(edge);
        busy.insert({edge.first, edge.second});
      }
  }
  return rounds;
}
} // namespace splitwave
