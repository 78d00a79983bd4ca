#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace splitwave
{
/// The names of a run's files.
namespace files
{
inline const std::string summary = "summary.json", receivers = "receivers.csv", segy = "receivers.sgy",
                         energy = "energy.csv", collection = "solution.pvd", used_case = "case.prm",
                         final_state = "state.bin", checkpoint = "checkpoint.bin",
                         previous_checkpoint = "checkpoint-previous.bin", partial = "unfinished.tmp",
                         manifest = "splitwave-files.txt", lock = "splitwave.lock",
                         snapshot_prefix = "solution-", raw_receivers = "receivers-raw.csv";

/// With a WAV file for each receiver, these are the sound files.
inline const std::string acoustics = "acoustics.csv", decay = "decay.csv",
                         frequency_response = "frequency-response.csv";
} // namespace files

class FileLock;

/// A run's folder. It lists the files that runs have written there, and never removes any other.
/// All ranks call everything, and the first one acts.
class OutputDirectory
{
public:
  explicit OutputDirectory(std::filesystem::path path);

  /// Creates the folder and keeps other runs out while this object lives. Throws an InputError if one is
  /// there.
  void reserve();

  /// Creates the folder, and throws an InputError if a run could not write there or would destroy something.
  void check(const std::filesystem::path &case_file, bool resumes, bool overwrites) const;

  /// Throws an InputError if one of these is there and no run wrote it. `check` leaves the sound files to
  /// this, as such names are in the way only of a case that asks for them.
  void check_free(const std::vector<std::string> &names) const;

  /// The files that a run could go on from.
  std::vector<std::filesystem::path> saved_states() const;

  /// Removes what earlier runs wrote.
  void clear();
  void remove(const std::string &name) const;

  /// Removes a file only if a run wrote it.
  void remove_ours(const std::string &name) const;
  void remove_our_sound_files() const;

  /// Lists a file as ours, and returns its path.
  std::filesystem::path claim(const std::string &name);

  /// Writes a whole file, so that a reader finds either the old content or the new.
  void write(const std::string &name, std::string_view content);

  /// Gives one of our files another name, and waits until that is on the disk.
  void rename(const std::string &from, const std::string &to);

  const std::filesystem::path path;

private:
  void read_manifest();
  void check_still_reserved() const;

  std::set<std::string> ours;
  std::shared_ptr<FileLock> lock;
};
} // namespace splitwave
