#include "gmsh_process.h"
#include "group_names.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/text.h>
#include <splitwave/mesh/msh_header.h>

#include <fstream>

namespace splitwave::gmsh_files
{
namespace
{
namespace fs = std::filesystem;
using nlohmann::json;

template <class T>
std::vector<T> unpacked(const json &packet)
{
  const std::vector<std::uint8_t> &bytes = packet.get_binary();
  std::vector<T> values(bytes.size() / sizeof(T));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::uint8_t *>(values.data()));
  return values;
}

/// Periodic links are not used, and Gmsh can stumble over them.
bool remove_periodic_links(std::string &body)
{
  constexpr std::string_view closing = "$EndPeriodic";
  const std::size_t first = body.find("\n$Periodic"), last = body.find(closing, first);
  if (last == std::string::npos)
    return false;
  const bool has_links = !trimmed(body.substr(first + 10, last - first - 10)).starts_with('0');
  body.erase(first, last + closing.size() - first);
  return has_links;
}
} // namespace

bool is_mesh(const fs::path &file)
{
  std::string start(1 << 16, '\0');
  std::ifstream stream(file, std::ios::binary);
  start.resize(stream.read(start.data(), std::ssize(start)).gcount());
  return msh_body(start).has_value();
}

json read_packed(const fs::path &file)
{
  std::string body = msh_body(read_bytes(file, limits::data_bytes)).value_or("");
  const int version = check_msh(body);
  const bool is_periodic = remove_periodic_links(body);
  const GroupNames names = take_group_names(body);

  // Gmsh goes by a file's name, and runs NAME.opt if there is one. So it gets a copy in a folder of its own.
  const TemporaryFolder folder;
  json model = ask_gmsh(version == 2 ? "read-version-2" : "read", folder.write("mesh.msh", body));
  model["is periodic"] = is_periodic;
  for (json &group : model["names"])
    if (const auto named = names.find(group[0].get<GroupNames::key_type>()); named != names.end())
      group[1] = named->second;
  return model;
}

Contents unpack(const json &model)
{
  Contents contents;
  contents.is_periodic = model["is periodic"];
  contents.node_tags = unpacked<std::size_t>(model["tags"]);
  contents.coordinates = unpacked<double>(model["coordinates"]);
  model["names"].get_to(contents.group_names);
  for (const json &block : model["blocks"])
    contents.blocks.push_back({block[0], block[1], block[2], block[3], block[4],
                               unpacked<std::size_t>(block[5]), unpacked<std::size_t>(block[6])});
  return contents;
}

Contents read(const fs::path &file)
{
  return unpack(read_packed(file));
}
} // namespace splitwave::gmsh_files
