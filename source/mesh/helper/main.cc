// splitwave-gmsh TASK FILE OUTPUT [GMSH OPTION]...
// The only code that calls Gmsh. It answers in CBOR on standard output, with a "result" or an "error".

#include "crossings.h"

#include <gmsh.h>
#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <mutex>

namespace
{
using nlohmann::json;

int reply_stream = -1;

[[noreturn]] void reply(const json &answer)
{
  static std::recursive_mutex first_to_reply;
  const std::lock_guard lock(first_to_reply);
  const std::vector<std::uint8_t> bytes = json::to_cbor(answer);
  for (std::size_t done = 0; done < bytes.size();)
  {
    const ssize_t written = write(reply_stream, &bytes[done], bytes.size() - done);
    if (written < 0)
      _exit(1);
    done += written;
  }
  _exit(0);
}

[[noreturn]] void reply_with_error()
{
  std::string error;
  gmsh::logger::getLastError(error);
  reply({{"error", error}});
}

template <class T>
json packed(const std::vector<T> &values)
{
  const auto *bytes = reinterpret_cast<const std::uint8_t *>(values.data());
  return json::binary({bytes, bytes + values.size() * sizeof(T)});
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

json read_mesh(const std::string &file, bool is_version_2)
{
  limit_resources(std::filesystem::file_size(file));
  // In version 2 each element has its own group, which Gmsh would give to its whole entity. So the groups
  // are read as the entities, and partitions must not cut those up.
  gmsh::option::setNumber("Mesh.SwitchElementTags", is_version_2 ? 1 : 0);
  gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
  gmsh::open(file);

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
    if (!is_version_2)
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
      std::string type;
      int type_dim = 0, order = 0, n_nodes = 0, n_corners = 0;
      gmsh::model::mesh::getElementProperties(types[k], type, type_dim, order, n_nodes, unused, n_corners);
      model["blocks"].push_back(
          {type_dim, type, n_nodes, n_corners, groups, packed(tags[k]), packed(nodes[k])});
    }
  }
  return model;
}

/// The entities of one dimension, by what a saved mesh would hold of them.
struct Census
{
  explicit Census(int dim)
  {
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, dim);
    for (const auto &entity : entities)
    {
      std::vector<int> types, groups;
      gmsh::model::mesh::getElementTypes(types, dim, entity.second);
      gmsh::model::getPhysicalGroupsForEntity(dim, entity.second, groups);
      // A compound leaves such an empty entity behind.
      std::string kind;
      gmsh::model::getType(dim, entity.second, kind);
      if (types.empty() && kind == "Discrete surface")
        continue;
      (types.empty() ? unmeshed : groups.empty() ? ungrouped : grouped).push_back(entity.second);
    }
  }

  bool is_meshed() const { return unmeshed.empty() && !(grouped.empty() && ungrouped.empty()); }

  std::vector<int> unmeshed, ungrouped, grouped;
};

json mesh_script(const std::string &file, const std::string &output, bool keeps_own_mesh)
{
  gmsh::open(file);
  gmsh::model::mesh::unpartition();
  // The script may have silenced the log, in which crossing curves show.
  gmsh::option::setNumber("General.Terminal", 1);
  gmsh::option::setNumber("General.Verbosity", 5);
  const int dim = gmsh::model::getDimension();
  if (!keeps_own_mesh || !Census(dim).is_meshed())
    gmsh::model::mesh::generate(dim);

  const Census census(dim);
  double saves_all = 0;
  gmsh::option::getNumber("Mesh.SaveAll", saves_all);
  saves_all = census.grouped.empty() ? 1 : saves_all;
  gmsh::option::setNumber("Mesh.SaveAll", saves_all);
  gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
  gmsh::option::setNumber("Mesh.Binary", 1);
  gmsh::write(output);

  return {{"dim", dim},
          {"left out", saves_all != 0 ? std::vector<int>() : census.ungrouped},
          {"unmeshed", census.unmeshed}};
}

json perform(const std::string &task, const std::string &file, const std::string &output)
{
  if (task == "read" || task == "read-version-2")
    return read_mesh(file, task != "read");
  splitwave::watch_for_crossing_curves([](const std::string &fault) { reply({{"error", fault}}); });
  if (task == "mesh" || task == "mesh-if-unmeshed")
    return mesh_script(file, output, task != "mesh");
  gmsh::open(file);
  return gmsh::model::getDimension();
}
} // namespace

int main(int argc, char **argv)
{
  if (argc < 4)
  {
    std::fputs("This program is a part of splitwave, which starts it.\n", stderr);
    return 2;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int crash : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE})
    std::signal(crash, [](int) { _exit(1); });
  // What Gmsh and a script's commands print must not get into the reply.
  reply_stream = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  // Gmsh meshes in OpenMP regions, which an exception cannot leave.
  std::set_terminate(reply_with_error);
  // A script's Exit command.
  std::atexit([] { reply({{"exit", true}}); });

  try
  {
    std::vector<char *> options{argv[0]};
    options.insert(options.end(), argv + 4, argv + argc);
    gmsh::initialize(static_cast<int>(options.size()), options.data(), false);
    json result = perform(argv[1], argv[2], argv[3]);
    std::string error;
    gmsh::logger::getLastError(error);
    reply(error.empty() ? json{{"result", std::move(result)}} : json{{"error", error}});
  }
  catch (const std::string &message)
  {
    reply({{"error", message}});
  }
  catch (...)
  {
    reply_with_error();
  }
}
