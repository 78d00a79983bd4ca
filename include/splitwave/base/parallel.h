#pragma once

#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <vector>

/// The MPI calls that the program needs, on all ranks. Before MPI starts there is one rank.
namespace splitwave::parallel
{
/// Keeps MPI running while it lives.
class Environment
{
public:
  Environment();
  Environment(const Environment &) = delete;
  Environment &operator=(const Environment &) = delete;
  ~Environment();
};

/// Prints the message once, whichever ranks have failed. It returns only if all have; otherwise it ends
/// the whole job with `status`, so that no rank waits for a failed one.
void report_failure(const std::string &message, int status);

int rank();
int size();
int ranks_on_this_machine();
void barrier();

inline bool is_root()
{
  return rank() == 0;
}

void sum_each(std::span<double> values);
void max_each(std::span<double> values);
double sum(double value);
double max(double value);
double min(double value);
std::int64_t count(std::size_t here);

/// Wraps around, so that it serves to add checksums.
std::uint64_t sum_bits(std::uint64_t value);

/// The sum over the lower ranks.
double sum_before(double value);

bool any(bool value);

/// The first rank's text.
std::string broadcast(std::string text);

/// Sends to one rank and receives from the same.
void swap_with(int partner, std::span<const double> outgoing, std::span<double> incoming);

namespace detail
{
using Allocate = std::function<void *(std::size_t)>;
std::vector<int> all_to_all(const void *items, std::size_t item_size, const std::vector<int> &counts,
                            const Allocate &allocate);
void all_gather(const void *items, std::size_t item_size, std::size_t count, const Allocate &allocate);

template <class T>
Allocate allocator(std::vector<T> &items)
{
  static_assert(std::is_trivially_copyable_v<T>);
  return [&items](std::size_t count) -> void *
  {
    items.resize(count);
    return items.data();
  };
}
} // namespace detail

/// Every rank's items, in the order of the ranks.
template <class T>
std::vector<T> all_gather(const std::vector<T> &items)
{
  std::vector<T> all;
  detail::all_gather(items.data(), sizeof(T), items.size(), detail::allocator(all));
  return all;
}

/// Items addressed to ranks, for the set-up's irregular traffic.
template <class T>
class Mail
{
public:
  struct Delivery
  {
    std::vector<T> items;
    std::vector<int> senders;
  };

  void post(int receiver, const T &item) { boxes[receiver].push_back(item); }

  /// Collective. Items arrive by sender, and from each sender in the order posted.
  Delivery deliver()
  {
    std::vector<int> counts;
    std::vector<T> outgoing;
    for (std::vector<T> &box : boxes)
    {
      counts.push_back(static_cast<int>(box.size()));
      outgoing.insert(outgoing.end(), box.begin(), box.end());
      box = std::vector<T>();
    }
    Delivery delivery;
    counts = detail::all_to_all(outgoing.data(), sizeof(T), counts, detail::allocator(delivery.items));
    for (int sender = 0; sender < size(); ++sender)
      delivery.senders.insert(delivery.senders.end(), counts[sender], sender);
    return delivery;
  }

private:
  std::vector<std::vector<T>> boxes = std::vector<std::vector<T>>(size());
};

/// The best of the ranks' candidates by `is_better`; the lowest rank wins a tie.
template <class T, class Order>
T best(const T &candidate, Order is_better)
{
  T winner = candidate;
  const std::vector<T> all = all_gather(std::vector<T>{candidate});
  for (auto other = all.rbegin(); other != all.rend(); ++other)
    if (!is_better(winner, *other))
      winner = *other;
  return winner;
}
} // namespace splitwave::parallel
