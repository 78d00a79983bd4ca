#include "output/lock.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>
#include <splitwave/base/stopwatch.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <thread>
#include <utility>

namespace splitwave
{
FileLock::FileLock(std::filesystem::path path) : path(std::move(path))
{
  constexpr double seconds_of_patience = 2;
  for (const Stopwatch waiting; !try_to_take() && waiting.seconds() < seconds_of_patience;)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

FileLock::~FileLock()
{
  if (is_held())
    unlink(path.c_str());
  if (descriptor >= 0)
    close(descriptor);
}

bool FileLock::try_to_take()
{
  descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno == EACCES) // Another user's run made it.
    descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    throw InputError(path.string(), ": cannot be written: ", std::strerror(errno),
                     ". Make room, or choose another directory with --output.");
  const int failure = flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  if (failure != 0 && failure != EWOULDBLOCK)
    log::info("This file system has no locks, so nothing keeps a second run out of the output directory.");

  // A holder removes the file before it lets go, so the lock may be on one that has lost its name.
  if (failure != EWOULDBLOCK && is_held())
    return true;
  close(std::exchange(descriptor, -1));
  return false;
}

bool FileLock::is_held() const
{
  struct stat opened = {}, named = {};
  return descriptor >= 0 && fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}
} // namespace splitwave
