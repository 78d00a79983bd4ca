#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splitwave::gmsh_files
{
/// What the text of a script shows, with the files that it includes and its NAME.geo.opt.
class ScriptText
{
public:
  struct File
  {
    std::filesystem::path path;
    std::string source;       ///< In a form of which Gmsh reads every statement.
    bool differs;             ///< Whether Gmsh would take the file itself in another way.
    bool is_wide;             ///< Whether it has a byte-order mark, or is in UTF-16.
    bool is_included_by_root; ///< Whether an absolute path leads to it, so that no copy can stand in.
  };

  explicit ScriptText(const std::filesystem::path &script);

  bool reads_other_files() const;

  /// Whether the mesh follows from `files` and the numbers alone.
  bool is_repeatable() const;

  /// Whether the script makes a mesh and goes on to change it, so that meshing again would undo that.
  bool edits_its_mesh() const;

  bool has_word(const std::string &word) const;

  /// Whether a plain assignment replaces the value that the variable comes with.
  bool overwrites(const std::string &variable) const;

  std::vector<File> files; ///< The script comes first.
  bool is_complete = true; ///< False if it includes a file whose name it computes.

private:
  void add(const std::filesystem::path &file, bool is_included_by_root);

  std::vector<std::string> tokens; ///< Words, quoted strings and single signs, without comments.
};
} // namespace splitwave::gmsh_files
