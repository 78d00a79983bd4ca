#include "crossings.h"

#include <unistd.h>

#include <array>
#include <map>
#include <thread>

namespace splitwave
{
namespace
{
/// An edge is then 6e-8 of what it was, which no wave could use.
constexpr int most_halvings = 24;

/// Without stdio, whose lock on a waiting stream would block a flush of all streams.
bool read_line(int stream, std::string &line)
{
  line.clear();
  for (char letter = 0; read(stream, &letter, 1) == 1; line += letter)
    if (letter == '\n')
      return true;
  return false;
}

void read_log(int log, const std::function<void(const std::string &)> &give_up)
{
  std::map<std::string, int> failures;
  std::string surface;
  for (std::string line; read_line(log, line);)
    if (const std::size_t name = line.find("Meshing surface"); name != std::string::npos)
      surface = line.substr(name);
    else if (const std::size_t fault = line.find("intersections in the 1D mesh");
             fault != std::string::npos && ++failures[surface] == most_halvings)
      give_up(line.substr(fault));
}
} // namespace

void watch_for_crossing_curves(std::function<void(const std::string &)> give_up)
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
    return;
  dup2(ends[1], STDOUT_FILENO);
  close(ends[1]);
  std::thread(read_log, ends[0], std::move(give_up)).detach();
}
} // namespace splitwave
