#include "output/collection.h"

#include <splitwave/base/parallel.h>
#include <splitwave/base/text.h>
#include <splitwave/output/file.h>

namespace splitwave
{
namespace
{
constexpr const char *closing = "</Collection>\n</VTKFile>\n";

std::string entry_of(const Snapshot &snapshot)
{
  return text("<DataSet timestep=\"", all_digits(snapshot.time), "\" file=\"", snapshot.file, "\"/>\n");
}

std::string list(const std::vector<Snapshot> &snapshots)
{
  std::string xml = vtk_opening("Collection") + "<Collection>\n";
  for (const Snapshot &snapshot : snapshots)
    xml += entry_of(snapshot);
  return xml;
}
} // namespace

std::string vtk_opening(const char *type)
{
  return text("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
              "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
}

void write_collection(OutputDirectory &directory, const std::vector<Snapshot> &snapshots)
{
  directory.write(files::collection, list(snapshots) + closing);
}

GrowingCollection::GrowingCollection(OutputDirectory &directory, const std::vector<Snapshot> &snapshots)
    : directory(directory), listed(list(snapshots))
{
  replace();
}

void GrowingCollection::add(const Snapshot &snapshot)
{
  if (!parallel::is_root())
    return;
  const std::size_t start = listed.size();
  listed += entry_of(snapshot);
  if (listed.size() > room_end || !std::filesystem::exists(directory.path / files::collection))
  {
    replace();
    return;
  }
  // Without its "<" an entry is plain text, which readers pass over. So that one byte goes last.
  const File file(directory.claim(files::collection), File::Mode::update);
  file.write(start + 1, std::string_view(listed).substr(start + 1));
  file.write(start, "<");
}

void GrowingCollection::replace()
{
  room_end = 2 * listed.size();
  directory.write(files::collection, listed + std::string(listed.size(), ' ') + closing);
}
} // namespace splitwave
