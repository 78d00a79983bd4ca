// Loaded with LD_PRELOAD, this makes a checkpoint's last step take longer than failing ranks wait for each
// other. The file "waiting" then holds the id of the process that waits.
#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <string_view>
#include <thread>

extern "C" int rename(const char *from, const char *to) noexcept
{
  if (std::string_view(to).ends_with("checkpoint.bin"))
  {
    std::ofstream("waiting") << getpid();
    std::this_thread::sleep_for(std::chrono::seconds(3));
  }
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
