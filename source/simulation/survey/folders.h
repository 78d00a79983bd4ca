#pragma once

#include <splitwave/output/directory.h>
#include <splitwave/simulation/simulation.h>

namespace splitwave
{
/// A survey's output directory, with a folder for each shot. Shots count from 0.
class SurveyFolders
{
public:
  explicit SurveyFolders(const std::filesystem::path &path) : top(path) {}

  std::filesystem::path of(int shot) const;
  bool has_finished(int shot) const;
  bool has_state(int shot) const;

  /// Collective. Keeps other runs out, and throws an InputError if the survey would destroy something.
  void reserve(const std::filesystem::path &case_file, const RunOptions &options);

  /// Collective. Removes what is outdated once shots are fired: all earlier results, unless the survey
  /// resumes.
  void mark_as_running(const std::string &used_case, bool resumes);

  OutputDirectory top;

private:
  /// Collective. The shots that have a folder.
  std::vector<int> present() const;
};
} // namespace splitwave
