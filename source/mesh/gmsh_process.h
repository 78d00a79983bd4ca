#pragma once

#include <splitwave/mesh/gmsh.h>

#include <nlohmann/json.hpp>

namespace splitwave::gmsh_files
{
class TemporaryFolder
{
public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;
  ~TemporaryFolder();

  /// Returns the new file's path.
  std::filesystem::path write(const std::filesystem::path &name, const std::string &bytes) const;

  std::filesystem::path path;
};

/// Has the program in helper/main.cc do one of its tasks. Any fault of Gmsh's is an InputError here.
nlohmann::json ask_gmsh(const std::string &task, const std::filesystem::path &file,
                        const std::filesystem::path &output = {},
                        const std::map<std::string, double> &numbers = {});

/// Changes whenever another Gmsh is installed, even under a program that was built before.
std::string gmsh_build();

/// The two halves of `read`. The form between them can be stored.
nlohmann::json read_packed(const std::filesystem::path &file);
Contents unpack(const nlohmann::json &model);
} // namespace splitwave::gmsh_files
