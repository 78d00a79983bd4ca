#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splitwave
{
/// One `set` line, or one `--set`.
struct Entry
{
  std::string name;
  std::string value;
  std::string origin;           ///< "file:line" or "--set", for messages.
  std::filesystem::path folder; ///< Where a relative path in the value starts.
};

/// A case as it was typed, before anything has been given a meaning.
struct Section
{
  std::string name;
  std::string origin;
  std::vector<Entry> entries;
  std::vector<Section> children;

  /// Letter case and spacing do not matter. Null if there is none.
  const Entry *entry(const std::string &wanted) const;
  const Section *child(const std::string &wanted) const;
};

/// Reads ParameterHandler syntax, more forgiving of form and stricter about content than deal.II is.
Section read_case_file(const std::filesystem::path &file);

/// As above, for the bytes of `file`.
Section parse_case(const std::string &bytes, const std::filesystem::path &file);

/// Applies one "Section/Parameter=value".
void apply_setting(Section &root, const std::string &setting);

/// The text that reads back as `root`.
std::string print_case(const Section &root);
} // namespace splitwave
