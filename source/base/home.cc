#include "home.h"

#include <splitwave/base/errors.h>

#include <pwd.h>
#include <unistd.h>

namespace splitwave
{
namespace
{
/// Empty if the word stands for no home folder.
std::string home_named(const std::string &word)
{
  if (word != "~" && word != "$HOME" && word != "${HOME}")
  {
    const passwd *user = word.starts_with('~') ? getpwnam(word.c_str() + 1) : nullptr;
    return user != nullptr ? user->pw_dir : "";
  }
  if (const char *home = std::getenv("HOME"); home != nullptr && *home != '\0')
    return home;
  if (const passwd *user = getpwuid(getuid()))
    return user->pw_dir;
  throw InputError(quote(word), " in a path means the home folder, but HOME is not set. Write the path out.");
}
} // namespace

std::filesystem::path typed_path(const std::filesystem::path &folder, const std::string &typed)
{
  const std::string first = typed.substr(0, typed.find('/')), home = home_named(first);
  const std::filesystem::path literal = folder / typed, at_home = home + typed.substr(first.size());
  std::error_code ignored;
  const bool is_literal = home.empty() || (exists(literal, ignored) && !exists(at_home, ignored));
  return is_literal ? literal : at_home;
}
} // namespace splitwave
