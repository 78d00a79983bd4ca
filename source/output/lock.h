#pragma once

#include <filesystem>

namespace splitwave
{
/// A lock on an empty file that exists for the purpose. The system releases it however the process ends.
class FileLock
{
public:
  /// Waits a moment for another holder, as the ranks of a killed job outlive their launcher.
  explicit FileLock(std::filesystem::path path);
  FileLock(const FileLock &) = delete;
  FileLock &operator=(const FileLock &) = delete;
  ~FileLock();

  /// False if another process has it, or if the file has been moved or removed since.
  bool is_held() const;

private:
  bool try_to_take();

  std::filesystem::path path;
  int descriptor = -1;
};
} // namespace splitwave
