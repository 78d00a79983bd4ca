#include "gmsh_process.h"

#include "base/spawn.h"

#include <splitwave/base/errors.h>

#include <dlfcn.h>
#include <gmsh.h>

#include <fstream>

namespace splitwave::gmsh_files
{
namespace fs = std::filesystem;
using nlohmann::json;

namespace
{
template <class Function>
fs::path library_of(Function *function)
{
  Dl_info library{};
  dladdr(reinterpret_cast<void *>(function), &library);
  return fs::weakly_canonical(library.dli_fname);
}

/// It lies beside this library, in the build folder and wherever an installation is moved.
fs::path helper_program()
{
  return library_of(&helper_program).parent_path() / "splitwave" / "splitwave-gmsh";
}
} // namespace

std::string gmsh_build()
{
  const fs::path library = library_of(&gmsh::finalize);
  std::error_code ignored;
  return text(library.filename().string(), ' ', fs::file_size(library, ignored), ' ',
              fs::last_write_time(library, ignored).time_since_epoch().count());
}

TemporaryFolder::TemporaryFolder()
{
  std::error_code failure;
  std::string pattern = fs::temp_directory_path(failure) / "splitwave-XXXXXX";
  if (failure || mkdtemp(pattern.data()) == nullptr)
    throw Error("Cannot create a temporary folder. Point TMPDIR to a writable one.");
  path = pattern;
}

TemporaryFolder::~TemporaryFolder()
{
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

fs::path TemporaryFolder::write(const fs::path &name, const std::string &bytes) const
{
  fs::path file = path / name;
  if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush))
    throw Error("Cannot write ", file.string(), ". Is the disk full?");
  return file;
}

json ask_gmsh(const std::string &task, const fs::path &file, const fs::path &output,
              const std::map<std::string, double> &numbers)
{
  std::vector<std::string> words{helper_program(), task, file, output};
  for (const auto &[name, value] : numbers)
    words.insert(words.end(), {"-setnumber", name, all_digits(value)});
  const std::optional<std::string> reply = output_of(words);
  json answer = reply ? json::from_cbor(*reply) : json::object();
  if (answer.contains("result"))
    return std::move(answer["result"]);
  if (answer.contains("exit"))
    throw InputError("the script quits Gmsh before its end. Remove the Exit command, or what leads to it.");

  const std::string error = answer.value("error", "");
  if (!task.starts_with("read"))
    throw InputError(
        "Gmsh failed to mesh this script: ", error.empty() ? "it crashed or ran out of memory" : quote(error),
        ". Open it in Gmsh to see the fault", task == "dimension" ? "." : ", such as curves that cross.");
  throw InputError("Gmsh cannot take this file: ",
                   quote(!error.empty() ? error
                         : reply        ? "its counts do not match its data"
                                        : "it is damaged, or too large for this machine"),
                   ". Open it in Gmsh to see the fault, or export it again.");
}
} // namespace splitwave::gmsh_files
