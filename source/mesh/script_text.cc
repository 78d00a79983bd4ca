#include "script_text.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/text.h>

#include <algorithm>
#include <set>

namespace splitwave::gmsh_files
{
namespace
{
namespace fs = std::filesystem;
using Tokens = std::vector<std::string_view>;

bool is_word_letter(unsigned char letter)
{
  return std::isalnum(letter) != 0 || letter == '_';
}

Tokens tokens_of(std::string_view rest)
{
  const auto through = [&](std::string_view closing, std::size_t from)
  { return std::min(rest.find(closing, from), rest.size() - closing.size()) + closing.size(); };
  Tokens tokens;
  while (!rest.empty())
  {
    std::size_t length = 1;
    const bool is_comment = rest.starts_with("//") || rest.starts_with("/*");
    if (is_comment)
      length = through(rest[1] == '/' ? "\n" : "*/", 2);
    else if (rest[0] == '"' || rest[0] == '\'')
      length = through(rest.substr(0, 1), 1);
    else if (is_word_letter(rest[0]))
      length = std::find_if_not(rest.begin(), rest.end(), is_word_letter) - rest.begin();
    if (!is_comment && static_cast<unsigned char>(rest[0]) > ' ')
      tokens.push_back(rest.substr(0, length));
    rest.remove_prefix(length);
  }
  return tokens;
}

/// An Exit at the very end only closes Gmsh's window.
void blank_final_exit(std::string &source)
{
  const Tokens tokens = tokens_of(source);
  if (tokens.size() >= 2 && tokens.end()[-2] == "Exit" && tokens.back() == ";")
    source.resize(tokens.end()[-2].data() - source.data());
}

/// Without a newline after it, Gmsh runs only the first statement of the last line.
bool has_crowded_last_line(std::string_view source)
{
  const Tokens line = tokens_of(source.substr(source.rfind('\n') + 1));
  return !line.empty() && (line.back() != ";" || std::count(line.begin(), line.end(), ";") > 1);
}
} // namespace

ScriptText::ScriptText(const fs::path &script)
{
  add(script, false);
  if (std::error_code ignored; fs::is_regular_file(script.string() + ".opt", ignored))
    add(script.string() + ".opt", false);
}

void ScriptText::add(const fs::path &file, bool is_included_by_root)
{
  // Gmsh looks for other files in the folder of a link, not in that of its target.
  const fs::path path = fs::canonical(fs::absolute(file).parent_path()) / file.filename();
  if (std::any_of(files.begin(), files.end(), [&](const File &known) { return known.path == path; }))
    return;
  std::string bytes = read_bytes(path, limits::data_bytes), source = decode(bytes);
  std::erase(bytes, '\r');
  if (files.empty())
    blank_final_exit(source);
  files.push_back({path, source + "\n", source != bytes || has_crowded_last_line(source),
                   bytes.starts_with("\xEF\xBB\xBF") || bytes.find('\0') != std::string::npos,
                   is_included_by_root});

  const Tokens own = tokens_of(source);
  for (std::size_t k = 0; k < own.size(); ++k)
  {
    tokens.emplace_back(own[k]);
    if ((own[k] != "Include" && own[k] != "Merge") || k + 1 == own.size())
      continue;
    const bool is_literal = own[k + 1].size() > 2 && !is_word_letter(own[k + 1][0]);
    const fs::path name = is_literal ? own[k + 1].substr(1, own[k + 1].size() - 2) : "";
    if (own[k] == "Merge" && name.extension() != ".geo")
      continue;
    if (std::error_code ignored; fs::is_regular_file(path.parent_path() / name, ignored))
    {
      tokens.emplace_back(";");
      add(path.parent_path() / name, is_included_by_root || name.is_absolute());
    }
    else
      is_complete = false;
  }
}

bool ScriptText::has_word(const std::string &word) const
{
  return std::find(tokens.begin(), tokens.end(), word) != tokens.end();
}

bool ScriptText::reads_other_files() const
{
  const auto commands = {"Include", "Merge",     "MergeWithBoundingBox", "ListFromFile", "ShapeFromFile",
                         "Import",  "Structured"};
  return std::any_of(commands.begin(), commands.end(), [&](const char *word) { return has_word(word); });
}

bool ScriptText::is_repeatable() const
{
  const auto inquiries =
      split("GetEnv FileExists CurrentDirectory CurrentDir CurrentFileName AbsolutePath Today "
            "Rand Cpu Memory TotalMemory System SystemCall NonBlockingSystemCall "
            "ExternalProcess OnelabRun FileName",
            ' ');
  return !reads_other_files() &&
         std::ranges::none_of(inquiries, [&](const std::string &word) { return has_word(word); });
}

bool ScriptText::edits_its_mesh() const
{
  const std::set<std::string> edits{"RefineMesh",    "OptimizeMesh", "RecombineMesh",
                                    "TransformMesh", "AdaptMesh",    "SetOrder",
                                    "Plugin",        "Coherence",    "RelocateMesh"};
  const auto meshing =
      std::adjacent_find(tokens.begin(), tokens.end(), [](const std::string &word, const std::string &next)
                         { return word == "Mesh" && next != "." && next != ";"; });
  // A first mesh may only serve to compute the sizes for the one that is wanted.
  bool is_edited = false;
  const bool runs_macros = meshing != tokens.end() && has_word("Call");
  for (auto word = runs_macros ? tokens.begin() : meshing; word != tokens.end(); ++word)
    is_edited = edits.contains(*word) || (is_edited && *word != "Background");
  // An unseen file may do anything. But a merged mesh may only be the geometry of the one that is wanted.
  return is_edited || (!is_complete && !has_word("CreateGeometry"));
}

bool ScriptText::overwrites(const std::string &variable) const
{
  int depth = 0;
  for (auto token = tokens.begin(); token != tokens.end(); ++token)
    if (*token == "[" || *token == "(" || *token == "If")
      ++depth;
    else if (*token == "]" || *token == ")" || *token == "EndIf")
      --depth;
    else if (*token == variable && depth == 0 && (token == tokens.begin() || token[-1] != "."))
    {
      const auto end = std::find(token, tokens.end(), ";");
      if (end - token > 2 && token[1] == "=" && std::find(token + 1, end, variable) == end)
        return true;
    }
  return false;
}
} // namespace splitwave::gmsh_files
