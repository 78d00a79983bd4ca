#include <splitwave/output/series.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include <charconv>
#include <fstream>

namespace splitwave
{
namespace
{
bool holds_at(const File &file, std::uint64_t offset, const std::string &expected)
{
  std::string found(expected.size(), '\0');
  if (offset + found.size() <= file.size())
    file.read(offset, found);
  return found == expected;
}
} // namespace

std::string csv_field(const std::string &name)
{
  std::string inert = name.find_first_of("=+-@") == 0 ? "'" + name : name;
  if (inert.find_first_of(",;\"\n") == std::string::npos)
    return inert;
  std::string field = "\"";
  for (const char letter : inert)
    field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

Series::Series(const std::filesystem::path &path, const std::vector<std::string> &names,
               std::optional<std::uint64_t> kept_bytes)
    : n_columns(names.size() + 1)
{
  if (!parallel::is_root())
    return;
  if (kept_bytes && (!std::filesystem::exists(path) || std::filesystem::file_size(path) < *kept_bytes))
    throw InputError(path.string(),
                     " is missing or shorter than at the checkpoint, so going on would leave a gap. ",
                     "Restore it, or start again with --overwrite.");
  file = std::make_unique<File>(path, kept_bytes ? File::Mode::update : File::Mode::create);
  std::string header = "t";
  for (const std::string &name : names)
    header += "," + csv_field(name);
  header += '\n';
  if (!kept_bytes)
    file->append(header);
  else if (holds_at(*file, 0, header) && holds_at(*file, *kept_bytes - 1, "\n"))
    file->truncate(*kept_bytes);
  else
    throw InputError(path.string(), " was changed after the run wrote it, so going on would garble it. ",
                     "Restore it, or start again with --overwrite.");
}

void Series::add_rows(std::span<const double> rows)
{
  if (!file)
    return;
  std::string lines;
  for (std::size_t k = 0; k < rows.size(); ++k)
    lines += all_digits(rows[k]) + ((k + 1) % n_columns == 0 ? '\n' : ',');
  file->append(lines);
}

std::uint64_t Series::length() const
{
  return parallel::sum_bits(file ? file->size() : 0);
}

std::uint64_t Series::secure() const
{
  if (file)
    file->sync();
  return length();
}

std::vector<std::vector<double>> read_series(const std::filesystem::path &path, std::size_t n_names,
                                             std::size_t n_rows)
{
  std::vector<std::vector<double>> columns(n_names, std::vector<double>(n_rows));
  std::ifstream stream(path);
  std::string line;
  std::getline(stream, line);
  for (std::size_t row = 0; row < n_rows; ++row)
  {
    bool is_whole = static_cast<bool>(std::getline(stream, line));
    const char *next = line.data() + std::min(line.find(','), line.size()), *end = line.data() + line.size();
    for (auto column = columns.begin(); is_whole && column != columns.end(); ++column)
      if (is_whole = *next == ','; is_whole)
        next = std::from_chars(next + 1, end, (*column)[row]).ptr;
    if (!is_whole || next != end)
      throw InputError(path.string(), ':', row + 2, ": this row was changed after the run wrote it. ",
                       "Restore it, or start again with --overwrite.");
  }
  return columns;
}
} // namespace splitwave
