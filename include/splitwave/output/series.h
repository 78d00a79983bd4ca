#pragma once

#include <splitwave/output/file.h>

#include <memory>
#include <optional>
#include <vector>

namespace splitwave
{
/// A CSV file with a row for each time. The first rank writes it.
class Series
{
public:
  /// With `kept_bytes` it goes on from that length, and drops whatever follows.
  Series(const std::filesystem::path &path, const std::vector<std::string> &names,
         std::optional<std::uint64_t> kept_bytes);

  /// Each row is a time and then a value for each name.
  void add_rows(std::span<const double> rows);

  /// Collective. In bytes.
  std::uint64_t length() const;

  /// Puts the file on the disk, and returns its length.
  std::uint64_t secure() const;

private:
  std::size_t n_columns;
  std::unique_ptr<File> file;
};

/// The first rows of such a file, as a column for each name. The times are left out.
std::vector<std::vector<double>> read_series(const std::filesystem::path &path, std::size_t n_names,
                                             std::size_t n_rows);

/// A name as a CSV field that a spreadsheet shows as text.
std::string csv_field(const std::string &name);
} // namespace splitwave
