#include <splitwave/base/log.h>

#include <splitwave/base/parallel.h>

#include "base/log_redirect.h"

#include <iostream>
#include <utility>

namespace splitwave::log
{
namespace
{
bool is_quiet = false;
Redirect::Sink current_sink = show;
} // namespace

void set_quiet(bool quiet)
{
  is_quiet = quiet;
}

void show(Level level, const std::string &line)
{
  if (level == Level::warning)
    std::cerr << "Warning: " + line + "\n";
  else if (!is_quiet)
    std::cout << line + "\n" << std::flush;
}

Redirect::Redirect(Sink sink) : earlier(std::exchange(current_sink, std::move(sink))) {}

Redirect::~Redirect()
{
  current_sink = std::move(earlier);
}

void print_line(const std::string &line)
{
  if (parallel::is_root())
    current_sink(Level::info, line);
}

void print_warning(const std::string &line)
{
  if (parallel::is_root())
    current_sink(Level::warning, line);
}
} // namespace splitwave::log
