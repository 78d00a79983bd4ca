#include <splitwave/base/log.h>

#include <splitwave/base/parallel.h>

#include <iostream>

namespace splitwave::log
{
namespace
{
bool is_quiet = false;
}

void set_quiet(bool quiet)
{
  is_quiet = quiet;
}

void print_line(const std::string &line)
{
  if (!is_quiet && parallel::is_root())
    std::cout << line << std::endl;
}

void print_warning(const std::string &line)
{
  if (parallel::is_root())
    std::cerr << "Warning: " + line + "\n";
}
} // namespace splitwave::log
