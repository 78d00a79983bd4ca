#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

namespace splitwave
{
/// An open file on which every failure, a full disk included, is an Error that names it.
class File
{
public:
  enum class Mode
  {
    read,
    create, ///< Starts it empty.
    update
  };

  File(std::filesystem::path path, Mode mode);
  File(const File &) = delete;
  File &operator=(const File &) = delete;
  ~File();

  std::uint64_t size() const;
  void read(std::uint64_t offset, std::span<char> bytes) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  void append(std::string_view bytes) const { write(size(), bytes); }
  void truncate(std::uint64_t length) const;

  /// Waits until the data are on the disk.
  void sync() const;

  const std::filesystem::path path;

private:
  void check(bool has_worked) const;

  int descriptor;
  Mode mode;
};

template <class T>
std::string_view bytes_of(std::span<const T> values)
{
  return {reinterpret_cast<const char *>(values.data()), values.size_bytes()};
}
} // namespace splitwave
