#pragma once

#include <splitwave/mesh/mesh.h>

#include <filesystem>
#include <map>

/// All use of Gmsh. It runs in a child process, where a damaged file can crash or exhaust only that.
/// Failures are InputErrors whose message leaves it to the caller to name the file.
namespace splitwave::gmsh_files
{
/// Elements of one type that are in the same physical groups.
struct ElementBlock
{
  int dim = 0;
  std::string type; ///< Gmsh's name, such as "Triangle 6".
  int n_nodes = 0;
  int n_corners = 0;
  std::vector<int> groups;
  std::vector<std::size_t> tags;
  std::vector<std::size_t> nodes;
};

/// A mesh as its file has it.
struct Contents
{
  std::vector<std::size_t> node_tags;
  std::vector<double> coordinates;
  std::vector<ElementBlock> blocks;
  std::map<std::pair<int, int>, std::string> group_names; ///< By dimension and number.
  bool is_periodic = false;
};

struct Script
{
  std::filesystem::path file;
  std::map<std::string, double> numbers;
};

/// Whether the file starts as an MSH file does, whatever its name.
bool is_mesh(const std::filesystem::path &file);

/// Never runs the file, or one beside it, as a script.
Contents read(const std::filesystem::path &file);

/// Runs the script without meshing it.
int dimension(const Script &script);

/// Meshes the script, or takes the mesh that an earlier run left in the user's cache.
Contents generate(const Script &script);
} // namespace splitwave::gmsh_files
