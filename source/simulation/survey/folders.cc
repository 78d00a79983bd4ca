#include "simulation/survey/folders.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include <algorithm>

namespace splitwave
{
namespace fs = std::filesystem;

fs::path SurveyFolders::of(int shot) const
{
  const std::string digits = std::to_string(shot + 1);
  return top.path / ("shot-" + std::string(4 - digits.size(), '0') + digits);
}

bool SurveyFolders::has_finished(int shot) const
{
  return fs::exists(of(shot) / files::summary);
}

bool SurveyFolders::has_state(int shot) const
{
  return !OutputDirectory(of(shot)).saved_states().empty() || fs::exists(of(shot) / files::partial);
}

std::vector<int> SurveyFolders::present() const
{
  std::vector<int> shots;
  for (const fs::directory_entry &entry :
       parallel::is_root() ? fs::directory_iterator(top.path) : fs::directory_iterator())
    if (const std::string name = entry.path().filename();
        name.size() == 9 && name.starts_with("shot-") &&
        name.find_first_not_of("0123456789", 5) == name.npos && name != "shot-0000" && entry.is_directory())
      shots.push_back(std::stoi(name.substr(5)) - 1);
  std::sort(shots.begin(), shots.end());
  return parallel::all_gather(shots);
}

void SurveyFolders::reserve(const fs::path &case_file, const RunOptions &options)
{
  top.reserve();
  top.check(case_file, false, options.overwrites);
  const std::vector<int> shots = present();
  const bool is_unfinished =
      parallel::is_root() && !fs::exists(top.path / files::summary) &&
      std::any_of(shots.begin(), shots.end(), [&](int shot) { return has_state(shot); });
  if (parallel::any(is_unfinished) && !options.resumes && !options.overwrites)
    throw InputError("The output directory ", top.path.string(), " holds an unfinished survey. Go on with ",
                     "--resume, or discard it with --overwrite.");
  for (const int shot : shots)
    OutputDirectory(of(shot)).check(case_file, options.resumes, options.overwrites);
}

void SurveyFolders::mark_as_running(const std::string &used_case, bool resumes)
{
  top.clear();
  for (const int shot : resumes ? std::vector<int>() : present())
  {
    OutputDirectory(of(shot)).clear();
    if (std::error_code holds_other_files; parallel::is_root())
      fs::remove(of(shot), holds_other_files);
  }
  top.write(files::used_case, used_case);
  parallel::barrier();
}
} // namespace splitwave
