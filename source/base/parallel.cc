#include <splitwave/base/parallel.h>

#include <splitwave/base/stopwatch.h>

#include "base/assertion.h"
#include "base/communicator.h"
#include "base/counts.h"
#include "base/mpi_start.h"

#include <cstdlib>
#include <iostream>
#include <thread>

namespace splitwave::parallel
{
namespace
{
MPI_Comm in_view = MPI_COMM_WORLD;
int own_rank = 0;
int n_ranks = 1;
int n_ranks_here = 1;

/// Failures have a communicator of their own, so that they match no call that other ranks wait in.
MPI_Comm failures = MPI_COMM_NULL;

void look_at(MPI_Comm ranks)
{
  in_view = ranks;
  MPI_Comm_rank(ranks, &own_rank);
  MPI_Comm_size(ranks, &n_ranks);
}

MPI_Comm split_off(int colour)
{
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(in_view, colour, own_rank, &part);
  return part;
}

int message_count(std::size_t n_items)
{
  return counted_in(static_cast<std::int64_t>(n_items), "items in one rank's messages", "MPI",
                    "Use more ranks or a smaller case.");
}

template <class T>
void reduce(std::span<T> values, MPI_Datatype type, MPI_Op operation)
{
  if (n_ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), message_count(values.size()), type, operation, in_view);
}

std::vector<int> offsets_of(const std::vector<int> &counts)
{
  std::vector<int> offsets{0};
  for (const int count : counts) // As unsigned, a count that has wrapped round is too large again.
    offsets.push_back(message_count(static_cast<std::size_t>(offsets.back()) + static_cast<unsigned>(count)));
  return offsets;
}

/// Counting items, not bytes, keeps large messages within MPI's int.
class ItemType
{
public:
  explicit ItemType(std::size_t bytes)
  {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type);
    MPI_Type_commit(&type);
  }
  ItemType(const ItemType &) = delete;
  ItemType &operator=(const ItemType &) = delete;
  ~ItemType() { MPI_Type_free(&type); }

  MPI_Datatype type = MPI_DATATYPE_NULL;
};

bool has_claim_from(int source)
{
  int found = 0;
  for (int attempt = 0; attempt < 3 && found == 0; ++attempt) // The first probe may only drive progress.
    MPI_Iprobe(source, 0, failures, &found, MPI_STATUS_IGNORE);
  return found != 0;
}

[[noreturn]] void await_abort(int status)
{
  std::this_thread::sleep_for(std::chrono::seconds(10));
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

bool all_ranks_fail(int status)
{
  MPI_Request arrival = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &arrival);
  int all_arrived = 0;
  for (const Stopwatch waiting; all_arrived == 0 && waiting.seconds() < 2;)
  {
    if (has_claim_from(MPI_ANY_SOURCE))
      await_abort(status);
    MPI_Test(&arrival, &all_arrived, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return all_arrived != 0;
}

/// Tells all ranks that this one will speak, and yields to a lower one that does so at the same moment.
void claim_the_message(int status)
{
  std::vector<MPI_Request> claims(n_ranks, MPI_REQUEST_NULL);
  for (int other = 0; other < n_ranks; ++other)
    if (other != own_rank)
      MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, failures, &claims[other]);
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  for (int lower = 0; lower < own_rank; ++lower)
    if (has_claim_from(lower))
      await_abort(status);
}
} // namespace

Environment::Environment()
{
  SPLITWAVE_ASSERT(failures == MPI_COMM_NULL);
  start_mpi();
  look_at(MPI_COMM_WORLD);
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &n_ranks_here);
  MPI_Comm_free(&machine);
}

Environment::~Environment()
{
  MPI_Finalize();
}

MPI_Comm communicator()
{
  return in_view;
}

Group::Group(int colour) : own(split_off(colour)), view(own) {}

Group::~Group()
{
  MPI_Comm_free(&own);
}

Group::View::View(MPI_Comm ranks)
{
  look_at(ranks);
}

Group::View::~View()
{
  look_at(earlier);
}

void report_failure(const std::string &message, int status)
{
  if (n_ranks == 1 || all_ranks_fail(status))
  {
    if (is_root())
      std::cerr << message + "\n";
    return;
  }
  claim_the_message(status);
  std::cerr << message + "\n";
  MPI_Abort(MPI_COMM_WORLD, status);
}

int rank()
{
  return own_rank;
}

int size()
{
  return n_ranks;
}

int ranks_on_this_machine()
{
  return n_ranks_here;
}

void barrier()
{
  if (n_ranks > 1)
    MPI_Barrier(in_view);
}

void sum_each(std::span<double> values)
{
  reduce(values, MPI_DOUBLE, MPI_SUM);
}

void max_each(std::span<double> values)
{
  reduce(values, MPI_DOUBLE, MPI_MAX);
}

double sum(double value)
{
  sum_each({&value, 1});
  return value;
}

double max(double value)
{
  max_each({&value, 1});
  return value;
}

double min(double value)
{
  return -max(-value);
}

std::int64_t count(std::size_t here)
{
  return static_cast<std::int64_t>(sum_bits(here));
}

std::uint64_t sum_bits(std::uint64_t value)
{
  reduce<std::uint64_t>({&value, 1}, MPI_UINT64_T, MPI_SUM);
  return value;
}

double sum_before(double value)
{
  double before = 0;
  if (n_ranks > 1)
    MPI_Exscan(&value, &before, 1, MPI_DOUBLE, MPI_SUM, in_view);
  return is_root() ? 0 : before;
}

bool any(bool value)
{
  return max(value ? 1 : 0) > 0;
}

std::string broadcast(std::string text)
{
  if (n_ranks == 1)
    return text;
  text.resize(count(is_root() ? text.size() : 0));
  MPI_Bcast(text.data(), message_count(text.size()), MPI_CHAR, 0, in_view);
  return text;
}

void swap_with(int partner, std::span<const double> outgoing, std::span<double> incoming)
{
  SPLITWAVE_ASSERT(is_index(partner, n_ranks));
  MPI_Sendrecv(outgoing.data(), message_count(outgoing.size()), MPI_DOUBLE, partner, 0, incoming.data(),
               message_count(incoming.size()), MPI_DOUBLE, partner, 0, in_view, MPI_STATUS_IGNORE);
}

std::vector<int> detail::all_to_all(const void *items, std::size_t item_size, const std::vector<int> &counts,
                                    const Allocate &allocate)
{
  SPLITWAVE_ASSERT(failures != MPI_COMM_NULL);
  SPLITWAVE_ASSERT(std::ssize(counts) == n_ranks);
  std::vector<int> incoming(n_ranks);
  MPI_Alltoall(counts.data(), 1, MPI_INT, incoming.data(), 1, MPI_INT, in_view);
  const std::vector<int> from = offsets_of(counts), to = offsets_of(incoming);
  const ItemType item(item_size);
  MPI_Alltoallv(items, counts.data(), from.data(), item.type, allocate(to.back()), incoming.data(), to.data(),
                item.type, in_view);
  return incoming;
}

void detail::all_gather(const void *items, std::size_t item_size, std::size_t count, const Allocate &allocate)
{
  SPLITWAVE_ASSERT(failures != MPI_COMM_NULL);
  const int here = message_count(count);
  std::vector<int> counts(n_ranks);
  MPI_Allgather(&here, 1, MPI_INT, counts.data(), 1, MPI_INT, in_view);
  const std::vector<int> offsets = offsets_of(counts);
  const ItemType item(item_size);
  MPI_Allgatherv(items, here, item.type, allocate(offsets.back()), counts.data(), offsets.data(), item.type,
                 in_view);
}
} // namespace splitwave::parallel
