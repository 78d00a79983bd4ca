#include <splitwave/output/directory.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>
#include <splitwave/output/file.h>

#include "output/lock.h"

#include <unistd.h>

#include <cstring>
#include <fstream>

namespace splitwave
{
namespace fs = std::filesystem;

namespace
{
bool is_present(const fs::path &file)
{
  std::error_code ignored;
  return fs::exists(fs::symlink_status(file, ignored));
}

/// Whether a run might write a file of this name.
bool is_output_name(const std::string &name)
{
  using namespace files;
  const std::set<std::string> fixed{summary,    receivers,           segy,         energy,
                                    collection, used_case,           final_state,  checkpoint,
                                    partial,    previous_checkpoint, raw_receivers};
  const std::string stem = fs::path(name).stem(), extension = fs::path(name).extension();
  return fixed.contains(name) ||
         (name.starts_with(snapshot_prefix) && name == stem + extension &&
          stem.find_first_not_of("0123456789-", snapshot_prefix.size()) == std::string::npos &&
          (extension == ".vtu" || extension == ".pvtu"));
}

bool is_sound_name(const std::string &name)
{
  return name == files::acoustics || name == files::decay || name == files::frequency_response ||
         (name.ends_with(".wav") && name == fs::path(name).filename() &&
          name.find('\0') == std::string::npos);
}

std::string in_the_way(const std::string &name)
{
  return text("holds ", name,
              ", which no run wrote. Choose another with --output, or replace it with --overwrite.");
}

/// Collective. `find` runs on the first rank, and says what is wrong with the folder, if anything.
void refuse_fault(const fs::path &folder, const std::function<std::string()> &find)
{
  const auto create_and_find = [&]
  {
    std::error_code failure;
    fs::create_directories(folder, failure);
    if (failure || access(folder.c_str(), R_OK | W_OK | X_OK) != 0)
      return text("cannot be written: ", failure ? failure.message() : std::strerror(errno),
                  ". Choose another with --output.");
    return find();
  };
  if (const std::string fault = parallel::broadcast(parallel::is_root() ? create_and_find() : "");
      !fault.empty())
    throw InputError("The output directory ", folder.string(), ' ', fault);
}
} // namespace

OutputDirectory::OutputDirectory(fs::path path) : path(std::move(path))
{
  read_manifest();
}

void OutputDirectory::read_manifest()
{
  ours.clear();
  std::ifstream manifest(path / files::manifest);
  for (std::string name; parallel::is_root() && std::getline(manifest, name);)
    if (is_output_name(name) || is_sound_name(name))
      ours.insert(name);
}

void OutputDirectory::reserve()
{
  const auto take_lock = [&]() -> std::string
  {
    lock = std::make_shared<FileLock>(path / files::lock);
    return lock->is_held()
               ? ""
               : "is in use by another run. Wait until that ends, or choose another with --output.";
  };
  refuse_fault(path, take_lock);
  read_manifest(); // The last holder may have added to it.
}

void OutputDirectory::check_still_reserved() const
{
  if (lock && !lock->is_held())
    throw Error("The output directory ", path.string(),
                " was moved or emptied during the run, and may now be ",
                "another run's. If it was moved, go on there with --resume.");
}

void OutputDirectory::check(const fs::path &case_file, bool resumes, bool overwrites) const
{
  const auto find_fault = [&]() -> std::string
  {
    std::error_code failure;
    if (!resumes && !overwrites &&
        (is_present(path / files::checkpoint) || is_present(path / files::previous_checkpoint)))
      return "holds the checkpoint of an unfinished run. Go on with --resume, or discard it with "
             "--overwrite.";
    if (!ours.contains(files::used_case) && fs::equivalent(case_file, path / files::used_case, failure))
      return "holds this very case, which the run's own case.prm would replace. Choose another with "
             "--output.";
    if (overwrites || (resumes && !saved_states().empty()))
      return "";
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (const std::string name = entry.path().filename(); is_output_name(name) && !ours.contains(name))
        return in_the_way(name);
    return "";
  };
  refuse_fault(path, find_fault);
}

void OutputDirectory::check_free(const std::vector<std::string> &names) const
{
  const auto find_fault = [&]() -> std::string
  {
    for (const std::string &name : names)
      if (is_present(path / name) && !ours.contains(name))
        return in_the_way(name);
    return "";
  };
  refuse_fault(path, find_fault);
}

std::vector<fs::path> OutputDirectory::saved_states() const
{
  std::vector<fs::path> found;
  for (const std::string &name : {files::checkpoint, files::previous_checkpoint, files::final_state})
    if (is_present(path / name))
      found.push_back(path / name);
  return found;
}

void OutputDirectory::clear()
{
  // The states go first: whatever happens next, none is left without the traces that belong to it.
  for (const std::string &name :
       {files::partial, files::final_state, files::previous_checkpoint, files::checkpoint})
    remove(name);
  for (const std::string &name : ours)
    remove(name);
  remove(files::manifest);
  ours.clear();
  parallel::barrier();
}

void OutputDirectory::remove(const std::string &name) const
{
  check_still_reserved();
  if (parallel::is_root())
    fs::remove(path / name);
}

void OutputDirectory::remove_ours(const std::string &name) const
{
  if (ours.contains(name))
    remove(name);
}

void OutputDirectory::remove_our_sound_files() const
{
  for (const std::string &name : ours)
    if (is_sound_name(name))
      remove(name);
}

fs::path OutputDirectory::claim(const std::string &name)
{
  check_still_reserved();
  if (parallel::is_root() && ours.insert(name).second)
  {
    const fs::path manifest = path / files::manifest;
    File(manifest, is_present(manifest) ? File::Mode::update : File::Mode::create).append(name + "\n");
  }
  return path / name;
}

void OutputDirectory::write(const std::string &name, std::string_view content)
{
  if (!parallel::is_root())
    return;
  File(claim(files::partial), File::Mode::create).write(0, content);
  fs::rename(path / files::partial, claim(name));
}

void OutputDirectory::rename(const std::string &from, const std::string &to)
{
  check_still_reserved();
  if (!parallel::is_root() || !is_present(path / from))
    return;
  fs::rename(path / from, claim(to));
  File(path, File::Mode::read).sync();
}
} // namespace splitwave
