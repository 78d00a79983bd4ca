#include "gmsh_process.h"

#include <splitwave/base/child_process.h>
#include <splitwave/base/errors.h>

#include <gmsh.h>

#include <fstream>

namespace splitwave::gmsh_files
{
namespace fs = std::filesystem;
using nlohmann::json;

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

json ask_gmsh(const std::map<std::string, double> &numbers, const std::function<json()> &work)
{
  const auto guarded_work = [&]() -> json
  {
    std::vector<std::string> words{"gmsh"};
    for (const auto &[name, value] : numbers)
      words.insert(words.end(), {"-setnumber", name, all_digits(value)});
    std::vector<char *> arguments(words.size());
    std::transform(words.begin(), words.end(), arguments.begin(),
                   [](std::string &word) { return word.data(); });
    std::string error;
    try
    {
      gmsh::initialize(static_cast<int>(arguments.size()), arguments.data(), false);
      json result = work();
      gmsh::logger::getLastError(error);
      if (error.empty())
        return {{"result", std::move(result)}};
    }
    catch (const std::string &message)
    {
      error = message;
    }
    catch (...)
    {
      gmsh::logger::getLastError(error);
    }
    return {{"error", error.empty() ? "its counts do not match its data" : error}};
  };
  const std::optional<std::string> reply = run_in_child(
      [&]
      {
        std::string bytes;
        json::to_cbor(guarded_work(), bytes);
        return bytes;
      });
  json answer =
      reply ? json::from_cbor(*reply) : json{{"error", "it is damaged, or too large for this machine"}};
  if (answer.contains("error"))
    throw InputError("Gmsh cannot take this file: ", quote(answer["error"].get<std::string>()),
                     ". Open it in Gmsh to see the fault, or export it again.");
  return std::move(answer["result"]);
}
} // namespace splitwave::gmsh_files
