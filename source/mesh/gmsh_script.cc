#include "gmsh_process.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

#include <gmsh.h>
#include <unistd.h>

namespace splitwave::gmsh_files
{
namespace
{
namespace fs = std::filesystem;

bool reads_other_files(const std::string &source)
{
  const auto commands = {"Include", "Merge", "FromFile", "Import", "GetEnv", "Structured", "System"};
  return std::any_of(commands.begin(), commands.end(),
                     [&](const char *command) { return source.find(command) != std::string::npos; });
}

/// The script, or a copy in `folder` if Gmsh would not understand its encoding.
fs::path plain_text(const Script &script, const TemporaryFolder &folder)
{
  std::string bytes = read_bytes(script.file, limits::data_bytes);
  const std::string source = decode(bytes);
  std::erase(bytes, '\r');
  if (bytes == source)
    return script.file;
  if (!reads_other_files(source))
    return folder.write(script.file.filename(), source);

  // A copy would not find the other files.
  if (bytes.starts_with("\xEF\xBB\xBF") || bytes.find('\0') != std::string::npos)
    throw InputError(
        "Gmsh needs a script that reads other files in UTF-8 without a byte-order mark. Save it so.");
  return script.file;
}

/// Where the mesh of a script is kept. Empty if it must not be, as the script reads other files.
fs::path cache_file(const Script &script)
{
  std::string key = decode(read_bytes(script.file, limits::data_bytes));
  if (reads_other_files(key))
    return {};
  key += GMSH_API_VERSION;
  for (const auto &[name, value] : script.numbers)
    key += text(',', name, ':', all_digits(value));
  const char *cache = std::getenv("XDG_CACHE_HOME"), *home = std::getenv("HOME");
  if (cache == nullptr && home == nullptr)
    return {};
  const fs::path folder = (cache != nullptr ? fs::path(cache) : fs::path(home) / ".cache") / "splitwave";
  return folder / text(std::hex, checksum(key), ".msh");
}

/// A cache that cannot be written only costs time.
void keep(const fs::path &mesh, const fs::path &cached)
{
  const fs::path partial = text(cached.string(), '.', getpid());
  std::error_code failure;
  fs::create_directories(cached.parent_path(), failure);
  if (fs::copy_file(mesh, partial, failure))
    fs::rename(partial, cached, failure);
  fs::remove(partial, failure);
}
} // namespace

int dimension(const Script &script)
{
  const TemporaryFolder folder;
  const fs::path file = plain_text(script, folder);
  return ask_gmsh(script.numbers,
                  [&]
                  {
                    gmsh::open(file);
                    return gmsh::model::getDimension();
                  });
}

Contents generate(const Script &script)
{
  const fs::path cached = cache_file(script);
  if (std::error_code ignored; fs::exists(cached, ignored))
  {
    try
    {
      return read(cached);
    }
    catch (const InputError &)
    {
      log::info("The mesh kept in ", cached.string(), " is damaged.");
    }
  }
  log::info("Meshing ", script.file.filename().string(), " with Gmsh.");
  const TemporaryFolder folder;
  const fs::path file = plain_text(script, folder), mesh = folder.path / "mesh.msh";
  ask_gmsh(script.numbers,
           [&]
           {
             gmsh::open(file);
             const int dim = gmsh::model::getDimension();
             gmsh::model::mesh::generate(dim);
             gmsh::vectorpair groups;
             gmsh::model::getPhysicalGroups(groups, dim);
             gmsh::option::setNumber("Mesh.SaveAll", groups.empty() ? 1 : 0);
             gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
             gmsh::option::setNumber("Mesh.Binary", 1);
             gmsh::write(mesh);
             return true;
           });
  if (!cached.empty())
    keep(mesh, cached);
  return read(mesh);
}
} // namespace splitwave::gmsh_files
