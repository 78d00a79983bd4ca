#include <splitwave/base/child_process.h>

#include <splitwave/base/errors.h>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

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
} // namespace

std::optional<std::string> run_in_child(const std::function<std::string()> &work)
{
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0)
    throw Error("Cannot start a process: ", std::strerror(errno));
  if (child == 0)
    serve(work, ends[1]);

  close(ends[1]);
  std::string result;
  std::array<char, 1 << 16> buffer{};
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);)
    if (count = read(ends[0], buffer.data(), buffer.size()); count > 0)
      result.append(buffer.data(), count);
  close(ends[0]);
  int status = 1;
  waitpid(child, &status, 0);
  if (status != 0)
    return std::nullopt;
  return result;
}
} // namespace splitwave
