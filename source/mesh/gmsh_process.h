#pragma once

#include <splitwave/mesh/gmsh.h>

#include <nlohmann/json.hpp>

#include <functional>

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

/// Does the work in a child process in which Gmsh has started. Any fault there is an InputError here.
nlohmann::json ask_gmsh(const std::map<std::string, double> &numbers,
                        const std::function<nlohmann::json()> &work);
} // namespace splitwave::gmsh_files
