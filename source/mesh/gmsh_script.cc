#include "gmsh_process.h"
#include "script_text.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/log.h>

#include <unistd.h>

#include <fstream>

namespace splitwave::gmsh_files
{
namespace
{
namespace fs = std::filesystem;
using nlohmann::json;

/// Writes a file's stand-in under `root`, among links to all that a relative path could reach from it.
void write_stand_in(const ScriptText::File &file, const TemporaryFolder &root, bool needs_neighbours)
{
  fs::path folder;
  for (const fs::path &part : file.path.parent_path())
  {
    folder /= part;
    const fs::path image = root.path / "tree" / folder.relative_path();
    std::error_code ignored;
    if (fs::is_symlink(image))
      fs::remove(image);
    if (fs::create_directories(image) && needs_neighbours)
      for (const fs::directory_entry &entry : fs::directory_iterator(folder, ignored))
        fs::create_symlink(entry.path(), image / entry.path().filename(), ignored);
  }
  const fs::path name = "tree" / file.path.relative_path();
  fs::remove(root.path / name); // Or the text would go through the link, into the user's file.
  root.write(name, file.source);
}

/// Has Gmsh run the script, or a stand-in where it would not read all of the script itself.
json run_script(const std::string &task, const Script &script, const ScriptText &source,
                const TemporaryFolder &folder)
{
  if (source.reads_other_files() && source.files.front().is_wide)
    throw InputError(
        "Gmsh needs a script that reads other files in UTF-8 without a byte-order mark. Save it so.");
  fs::path path = script.file;
  const std::string tree = folder.path / "tree";
  if (std::any_of(source.files.begin(), source.files.end(), [](const auto &file) { return file.differs; }))
  {
    for (const ScriptText::File &file : source.files)
      write_stand_in(file, folder, !source.is_repeatable());
    path = tree / source.files.front().path.relative_path();
  }
  try
  {
    return ask_gmsh(task, path, folder.path / "mesh.msh", script.numbers);
  }
  catch (const InputError &error)
  {
    std::string message = error.what();
    if (const std::size_t start = message.find(tree); start != std::string::npos)
      message.erase(start, tree.size());
    throw InputError(message);
  }
}

/// The mesh of a script and the warnings about it, kept for the next run. A cache that fails only costs time.
class Cache
{
public:
  Cache(const Script &script, const ScriptText &source)
  {
    const char *cache = std::getenv("XDG_CACHE_HOME"), *home = std::getenv("HOME");
    const bool has_own_folder = cache != nullptr && *cache != '\0';
    if (!source.is_repeatable() || (!has_own_folder && home == nullptr))
      return;
    key = {"format 2", gmsh_build(), script.numbers};
    for (const ScriptText::File &part : source.files)
      key.push_back(part.source);
    file = (has_own_folder ? fs::path(cache) : fs::path(home) / ".cache") / "splitwave" /
           text(std::hex, checksum(encoded(key)), ".mesh");
  }

  /// Null if there is none.
  json load() const
  {
    if (std::error_code ignored; !fs::exists(file, ignored))
      return {};
    std::ifstream stream(file, std::ios::binary);
    std::string sum;
    std::getline(stream, sum);
    const std::string bytes = text(stream.rdbuf());
    if (sum == text(checksum(bytes)))
      if (json entry = json::from_cbor(bytes); entry["key"] == key)
        return entry;
    return {};
  }

  void store(json &entry) const
  {
    if (file.empty())
      return;
    entry["key"] = key;
    const std::string bytes = encoded(entry);
    const fs::path partial = text(file.string(), '.', getpid());
    std::error_code ignored;
    fs::create_directories(file.parent_path(), ignored);
    if (std::ofstream(partial, std::ios::binary) << checksum(bytes) << '\n' << bytes << std::flush)
      fs::rename(partial, file, ignored);
    fs::remove(partial, ignored);
  }

private:
  static std::string encoded(const json &value)
  {
    std::string bytes;
    json::to_cbor(value, bytes);
    return bytes;
  }

  json key;
  fs::path file;
};

/// Sentences about all that the script describes and its mesh lacks.
std::vector<std::string> omissions(const json &report, const ScriptText &source)
{
  const std::string kind = report["dim"] == 2 ? "Surface" : "Volume";
  const auto listed = [&](const json &tags)
  {
    std::vector<std::string> shown;
    for (std::size_t k = 0; k < std::min<std::size_t>(tags.size(), 9); ++k)
      shown.push_back(k < 8 ? tags[k].dump() : "...");
    return kind + "{" + join(shown) + "}";
  };
  std::vector<std::string> sentences;
  if (!report["left out"].empty())
    sentences.push_back(text(listed(report["left out"]),
                             " is in no physical group, so Gmsh leaves it out of ",
                             "the mesh. Add it to a Physical ", kind, ", set Mesh.SaveAll = 1 to have it in ",
                             "'default', or Delete it if a hole is meant."));
  // The cells of a compound belong to a new entity.
  if (!report["unmeshed"].empty() && !source.has_word("Compound"))
    sentences.push_back(
        text("Gmsh made no cells in ", listed(report["unmeshed"]), ". Open the script in Gmsh to see why."));
  for (const ScriptText::File &file : source.files)
    if (file.differs && file.is_included_by_root)
      sentences.push_back(text("Gmsh may misread ", file.path.string(),
                               ". Save it in plain UTF-8, with a newline at its end."));
  return sentences;
}
} // namespace

int dimension(const Script &script)
{
  const ScriptText source(script.file);
  if (const json kept = Cache(script, source).load(); !kept.is_null())
    return kept["dim"];
  return run_script("dimension", script, source, TemporaryFolder());
}

Contents generate(const Script &script)
{
  const ScriptText source(script.file);
  const Cache cache(script, source);
  json made = cache.load();
  if (made.is_null())
  {
    log::info("Meshing ", script.file.filename().string(), " with Gmsh.");
    const TemporaryFolder folder;
    const json report =
        run_script(source.edits_its_mesh() ? "mesh-if-unmeshed" : "mesh", script, source, folder);
    made = {{"dim", report["dim"]},
            {"warnings", omissions(report, source)},
            {"mesh", read_packed(folder.path / "mesh.msh")}};
    cache.store(made);
  }
  for (const std::string warning : made["warnings"])
    log::warning(script.file.string(), ": ", warning);
  return unpack(made["mesh"]);
}
} // namespace splitwave::gmsh_files
