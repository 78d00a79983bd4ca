#pragma once

#include <functional>
#include <string>

namespace splitwave::log
{
enum class Level
{
  info,
  warning
};

/// Prints a line from this rank, whichever it is.
void show(Level level, const std::string &line);

/// While it lives, the first rank's messages go to a function in place of the screen.
class Redirect
{
public:
  using Sink = std::function<void(Level, const std::string &)>;

  explicit Redirect(Sink sink);
  Redirect(const Redirect &) = delete;
  Redirect &operator=(const Redirect &) = delete;
  ~Redirect();

private:
  Sink earlier;
};
} // namespace splitwave::log
