#include "group_names.h"

#include <set>
#include <sstream>

namespace splitwave::gmsh_files
{
GroupNames take_group_names(std::string &body)
{
  constexpr std::string_view opening = "\n$PhysicalNames", closing = "\n$EndPhysicalNames";
  const std::size_t first = body.find(opening), last = body.find(closing, first);
  if (last == std::string::npos || body.find(opening, last) != std::string::npos)
    return {};

  std::istringstream section(body.substr(first + opening.size(), last - first - opening.size()));
  std::size_t count = 0;
  section >> count;
  GroupNames names;
  std::set<std::pair<int, std::string>> taken;
  while (names.size() < count)
  {
    int dim = 0, number = 0;
    char quote = 0;
    std::string name;
    std::getline(section >> dim >> number >> quote, name, '"');
    if (!section.good() || quote != '"' || number <= 0 || name.find_first_of("\r\n") != std::string::npos ||
        !taken.emplace(dim, name).second || !names.try_emplace({dim, number}, name).second)
      return {};
  }
  if (std::string rest; count == 0 || section >> rest)
    return {};
  body.erase(first, last + closing.size() - first);
  return names;
}
} // namespace splitwave::gmsh_files
