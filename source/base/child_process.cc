#include <splitwave/base/child_process.h>

#include "spawn.h"

#include <splitwave/base/errors.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

namespace splitwave
{
namespace
{
[[noreturn]] void serve(const std::function<std::string()> &work, int pipe) noexcept
{
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int crash : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE})
    std::signal(crash, [](int) { _exit(1); });
  const int silence = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    dup2(silence, stream);

  const std::string result = work();
  for (std::string_view rest = result; !rest.empty();)
  {
    const ssize_t written = write(pipe, rest.data(), rest.size());
    if (written < 0)
      _exit(1);
    rest.remove_prefix(written);
  }
  _exit(0);
}

/// All that a child writes into a pipe, if it then ends well.
std::optional<std::string> collect(pid_t child, const std::array<int, 2> &ends)
{
  close(ends[1]);
  std::string result;
  std::array<char, 1 << 16> buffer{};
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);)
    if (count = read(ends[0], buffer.data(), buffer.size()); count > 0)
      result.append(buffer.data(), count);
  close(ends[0]);
  int status = 1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  if (status != 0)
    return std::nullopt;
  return result;
}
} // namespace

std::optional<std::string> run_in_child(const std::function<std::string()> &work)
{
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0)
    throw Error("Cannot start a process: ", std::strerror(errno));
  if (child == 0)
    serve(work, ends[1]);
  return collect(child, ends);
}

std::optional<std::string> output_of(std::vector<std::string> words)
{
  std::vector<char *> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string &word) { return word.data(); });
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
    throw Error("Cannot start a process: ", std::strerror(errno));

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, ends[1], STDOUT_FILENO);
  for (const int stream : {STDIN_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&streams, stream, "/dev/null", O_RDWR, 0);
  posix_spawn_file_actions_addclosefrom_np(&streams, STDERR_FILENO + 1);
  pid_t child = 0;
  const int failure = posix_spawn(&child, arguments[0], &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (failure == 0)
    return collect(child, ends);
  for (const int end : ends)
    close(end);
  throw Error("Cannot start ", words[0], ": ", std::strerror(failure),
              ". Check that Splitwave is installed whole.");
}
} // namespace splitwave
