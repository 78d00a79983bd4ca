#include "gmsh_process.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/text.h>
#include <splitwave/mesh/msh_header.h>

#include <gmsh.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace splitwave::gmsh_files
{
namespace
{
namespace fs = std::filesystem;
using nlohmann::json;

template <class T>
json packed(const std::vector<T> &values)
{
  const auto *bytes = reinterpret_cast<const std::uint8_t *>(values.data());
  return json::binary({bytes, bytes + values.size() * sizeof(T)});
}

template <class T>
std::vector<T> unpacked(const json &packet)
{
  const std::vector<std::uint8_t> &bytes = packet.get_binary();
  std::vector<T> values(bytes.size() / sizeof(T));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::uint8_t *>(values.data()));
  return values;
}

/// A wrong count in a file must not make Gmsh fill the memory or loop for ever.
void limit_resources(std::size_t file_size)
{
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t bytes = pages * sysconf(_SC_PAGESIZE) + (1ULL << 30) + 100 * file_size;
  const rlim_t seconds = 10 + file_size / 200'000;
  const rlimit memory{bytes, bytes}, time{seconds, seconds};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CPU, &time);
}

json describe_model(bool entities_are_groups)
{
  std::vector<std::size_t> node_tags;
  std::vector<double> coordinates, unused;
  gmsh::model::mesh::getNodes(node_tags, coordinates, unused, -1, -1, false, false);
  json model{{"tags", packed(node_tags)},
             {"coordinates", packed(coordinates)},
             {"blocks", json::array()},
             {"names", json::array()}};

  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto &[dim, entity] : entities)
  {
    std::vector<int> groups, types;
    if (!entities_are_groups)
      gmsh::model::getPhysicalGroupsForEntity(dim, entity, groups);
    else if (entity != 0)
      groups = {entity};
    for (int &group : groups)
    {
      group = std::abs(group); // The sign is an orientation.
      std::string name;
      gmsh::model::getPhysicalName(dim, group, name);
      model["names"].push_back({{dim, group}, name});
    }
    std::vector<std::vector<std::size_t>> tags, nodes;
    gmsh::model::mesh::getElements(types, tags, nodes, dim, entity);
    for (std::size_t k = 0; k < types.size(); ++k)
    {
      ElementBlock block;
      int order = 0;
      gmsh::model::mesh::getElementProperties(types[k], block.type, block.dim, order, block.n_nodes, unused,
                                              block.n_corners);
      model["blocks"].push_back(
          {block.dim, block.type, block.n_nodes, block.n_corners, groups, packed(tags[k]), packed(nodes[k])});
    }
  }
  return model;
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

Contents read(const fs::path &file)
{
  std::string body = msh_body(read_bytes(file, limits::data_bytes)).value_or("");
  const int version = check_msh(body);
  Contents contents;
  contents.is_periodic = remove_periodic_links(body);

  // Gmsh goes by a file's name, and runs NAME.opt if there is one. So it gets a copy in a folder of its own.
  const TemporaryFolder folder;
  const fs::path copy = folder.write("mesh.msh", body);
  const json model = ask_gmsh({},
                              [&]
                              {
                                limit_resources(body.size());
                                // In version 2 each element has its own group, which Gmsh would give to its
                                // whole entity.
                                gmsh::option::setNumber("Mesh.SwitchElementTags", version == 2 ? 1 : 0);
                                gmsh::open(copy);
                                return describe_model(version == 2);
                              });

  contents.node_tags = unpacked<std::size_t>(model["tags"]);
  contents.coordinates = unpacked<double>(model["coordinates"]);
  model["names"].get_to(contents.group_names);
  for (const json &block : model["blocks"])
    contents.blocks.push_back({block[0], block[1], block[2], block[3], block[4],
                               unpacked<std::size_t>(block[5]), unpacked<std::size_t>(block[6])});
  return contents;
}
} // namespace splitwave::gmsh_files
