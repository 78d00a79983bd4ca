#pragma once

#include <mpi.h>

namespace splitwave::parallel
{
/// The ranks that everything in parallel.h refers to. They are all of the job's, unless a Group lives.
MPI_Comm communicator();

/// While it lives, each rank sees only those of its own colour, so a simulation runs on them alone. Whatever
/// is made with them must go before it does.
class Group
{
public:
  /// Collective.
  explicit Group(int colour);
  Group(const Group &) = delete;
  Group &operator=(const Group &) = delete;
  ~Group();

  /// Collective over the ranks that were split. Calls `work` with all of them in view.
  template <class Work>
  auto with_all(const Work &work) const
  {
    const View all(parent);
    return work();
  }

private:
  class View
  {
  public:
    explicit View(MPI_Comm ranks);
    View(const View &) = delete;
    View &operator=(const View &) = delete;
    ~View();

  private:
    MPI_Comm earlier = communicator();
  };

  MPI_Comm parent = communicator();
  MPI_Comm own = MPI_COMM_NULL;
  View view;
};
} // namespace splitwave::parallel
