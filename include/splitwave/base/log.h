#pragma once

#include <splitwave/base/text.h>

/// Messages for the user. Only the first rank's are shown.
namespace splitwave::log
{
void set_quiet(bool quiet);
void print_line(const std::string &line);
void print_warning(const std::string &line);

template <class... Parts>
void info(const Parts &...parts)
{
  print_line(text(parts...));
}

/// Goes to standard error, also in a quiet run.
template <class... Parts>
void warning(const Parts &...parts)
{
  print_warning(text(parts...));
}
} // namespace splitwave::log
