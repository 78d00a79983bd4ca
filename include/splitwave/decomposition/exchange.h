#pragma once

#include <splitwave/mesh/mesh.h>

#include <functional>

namespace splitwave
{
/// Overwrites the halo with its owners' values: one message to each neighbouring rank, in greedy rounds.
class Exchange
{
public:
  /// Collective. The cells' ids are the map from local unknowns to global ones.
  Exchange(const Mesh &mesh, const std::vector<int> &rank_of_subdomain);

  /// Each field has the same number of values for every cell.
  void update(std::initializer_list<std::vector<double> *> fields);

  /// The same for values in any layout, `n` to a cell.
  void update(std::size_t n, const std::function<void(int cell, double *values)> &pack,
              const std::function<void(int cell, const double *values)> &unpack);

  /// The same for some of the cells, on which the ranks must agree. It skips the ranks that share none.
  Exchange restricted_to(const std::function<bool(int cell)> &is_chosen) const;

  int n_neighbours() const { return static_cast<int>(partners.size()); }
  int n_rounds() const { return rounds; }

  /// What this rank sent in the last update.
  std::size_t bytes_sent() const { return last_bytes; }

private:
  struct Partner
  {
    int rank;
    std::vector<int> sent;
    std::vector<int> received;
  };

  std::size_t n_cells;
  std::vector<Partner> partners; ///< In the order of the rounds.
  int rounds = 0;
  std::size_t last_bytes = 0;
  std::vector<double> outgoing;
  std::vector<double> incoming;
};
} // namespace splitwave
