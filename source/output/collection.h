#pragma once

#include <splitwave/output/snapshots.h>

namespace splitwave
{
/// Keeps solution.pvd up to date while a run adds snapshots, at a constant cost for each. The file is valid
/// at every moment: entries go into blank room before the closing tags, and it is replaced when that is used
/// up.
class GrowingCollection
{
public:
  GrowingCollection(OutputDirectory &directory, const std::vector<Snapshot> &snapshots);

  void add(const Snapshot &snapshot);

private:
  void replace();

  OutputDirectory &directory;
  std::string listed; ///< All that comes before the room.
  std::size_t room_end = 0;
};

/// The first lines of any of VTK's XML files.
std::string vtk_opening(const char *type);
} // namespace splitwave
