#include <splitwave/output/file.h>

#include <splitwave/base/errors.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace splitwave
{
File::File(std::filesystem::path path, Mode mode)
    : path(std::move(path)), descriptor(open(this->path.c_str(),
                                             O_CLOEXEC | (mode == Mode::read ? O_RDONLY : O_RDWR) |
                                                 (mode == Mode::create ? O_CREAT | O_TRUNC : 0),
                                             0666)),
      mode(mode)
{
  check(descriptor >= 0);
}

File::~File()
{
  close(descriptor);
}

void File::check(bool has_worked) const
{
  if (!has_worked && mode == Mode::read)
    throw InputError(path.string(), ": cannot be read: ", std::strerror(errno), '.');
  if (!has_worked)
    throw Error(path.string(), ": cannot be written: ", std::strerror(errno),
                ". Make room or mend the permissions, and go on with --resume.");
}

std::uint64_t File::size() const
{
  struct stat status = {};
  check(fstat(descriptor, &status) == 0);
  return status.st_size;
}

void File::read(std::uint64_t offset, std::span<char> bytes) const
{
  for (std::size_t done = 0; done < bytes.size();)
  {
    const ssize_t count =
        pread(descriptor, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    check(count >= 0);
    if (count == 0)
      throw InputError(path.string(), ": the file is truncated.");
    done += count;
  }
}

void File::write(std::uint64_t offset, std::string_view bytes) const
{
  for (std::size_t done = 0; done < bytes.size();)
  {
    const ssize_t count =
        pwrite(descriptor, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    check(count > 0);
    done += count;
  }
}

void File::truncate(std::uint64_t length) const
{
  check(ftruncate(descriptor, static_cast<off_t>(length)) == 0);
}

void File::sync() const
{
  check(fsync(descriptor) == 0 || errno == EINVAL); // Some file systems have nothing to wait for.
}
} // namespace splitwave
