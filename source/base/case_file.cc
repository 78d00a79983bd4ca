#include <splitwave/base/case_file.h>

#include "home.h"
#include "nested.h"

#include <splitwave/base/limits.h>

#include <strings.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
/// Names are stored collapsed, so no copy of them is needed.
template <class Iterator>
auto *find_folded(const Iterator &first, const Iterator &last, const std::string &name)
{
  const std::string wanted = folded(name);
  const auto is_wanted = [&](const auto &item)
  { return item.name.size() == wanted.size() && strcasecmp(item.name.c_str(), wanted.c_str()) == 0; };
  const auto found = std::find_if(first, last, is_wanted);
  return found == last ? nullptr : &*found;
}

std::string without_comment(const std::string &line)
{
  std::string kept;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    kept += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return trimmed(kept);
}

std::string escaped(const std::string &typed)
{
  std::string result;
  for (const char letter : typed)
    result += letter == '#' ? "\\#" : std::string(1, letter == '\n' ? ' ' : letter);
  return result;
}

class Parser
{
public:
  Section parse(const std::string &bytes, const std::filesystem::path &file)
  {
    Section root{"", file.string(), {}, {}};
    open = {{&root, ""}};
    read(bytes, file, 0);
    if (open.size() > 1)
      throw missing_end();
    return root;
  }

private:
  struct Open
  {
    Section *section;
    std::string path;
  };

  InputError missing_end() const
  {
    return InputError(open[1].section->origin, ": subsection ", quote(open[1].section->name),
                      " is never closed. Add the missing 'end'.");
  }

  void read(const std::string &bytes, const std::filesystem::path &file, int depth)
  {
    const std::string content = decode(bytes);
    if (content.find('\0') != std::string::npos)
      throw InputError(file.string(), ": this is not a text file, so it cannot be a case.");
    const std::vector<std::string> lines = split(content, '\n');
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
      const std::string origin = text(file.string(), ':', i + 1);
      std::string line = without_comment(lines[i]);
      while (line.ends_with('\\') && i + 1 < lines.size())
        line.replace(line.size() - 1, 1, without_comment(lines[++i]));
      if (!line.empty())
        read_statement(line, origin, file, depth);
    }
  }

  void read_statement(const std::string &line, const std::string &origin, const std::filesystem::path &file,
                      int depth)
  {
    const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
    const std::string keyword = folded(line.substr(0, blank)), rest = trimmed(line.substr(blank));
    const std::size_t equals = rest.find('=');
    if (const Section &here = *open.back().section;
        here.entries.size() + here.children.size() > limits::entries_per_section)
      throw InputError(origin, ": a section is limited to ", limits::entries_per_section, " entries.");

    if (keyword == "set" && equals != std::string::npos)
      add({collapsed(rest.substr(0, equals)), trimmed(rest.substr(equals + 1)), origin, file.parent_path()});
    else if (keyword == "subsection" && !rest.empty())
      enter(collapsed(rest), origin);
    else if (keyword == "end" && rest.empty())
    {
      if (open.size() == 1)
        throw InputError(origin, ": this 'end' closes no subsection. Remove it.");
      open.pop_back();
    }
    else if (keyword == "include" && !rest.empty())
    {
      if (depth == limits::include_depth)
        throw InputError(origin, ": included files nest deeper than the limit of ", limits::include_depth,
                         ". Does one include itself?");
      if (++n_included > limits::included_files)
        throw InputError(origin, ": the case includes more files than the limit of ", limits::included_files,
                         ". Join some of them.");
      const std::filesystem::path included = typed_path(file.parent_path(), rest);
      read(read_bytes(included, limits::case_bytes), included, depth + 1);
    }
    else
      throw InputError(origin, ": cannot read ", quote(line),
                       ". A line is 'set NAME = VALUE', 'subsection NAME', 'end' or 'include FILE'.");
  }

  void enter(const std::string &name, const std::string &origin)
  {
    if (open.size() > limits::section_depth)
      throw InputError(origin, ": subsections nest deeper than the limit of ", limits::section_depth,
                       ". Is an 'end' missing?");
    // The user's own names, such as receivers `a` and `A`, may differ by letter case alone.
    std::string path = open.size() == 1 ? folded(name) : open.back().path + '\n' + name;
    std::vector<Section> &siblings = open.back().section->children;
    const auto [known, is_new] = index_of_path.emplace(path, siblings.size());
    if (is_new)
      siblings.push_back({name, origin, {}, {}});
    open.push_back({&siblings[known->second], std::move(path)});
  }

  /// Whether names in another letter case are the same parameter is known only once the model is.
  void add(const Entry &entry)
  {
    std::vector<Entry> &entries = open.back().section->entries;
    if (const auto earlier = std::ranges::find(entries, entry.name, &Entry::name); earlier != entries.end())
      throw set_twice(entry, *earlier);
    entries.push_back(entry);
  }

  std::vector<Open> open;
  std::map<std::string, std::size_t> index_of_path; ///< Of each subsection, among its parent's children.
  int n_included = 0;
};

void print_section(const Section &section, const std::string &indent, std::string &result)
{
  for (const Entry &entry : section.entries)
    result += indent + trimmed("set " + entry.name + " = " + escaped(entry.value)) + "\n";
  for (const Section &child : section.children)
  {
    result += indent + "subsection " + escaped(child.name) + "\n";
    print_section(child, indent + "  ", result);
    result += indent + "end\n";
  }
}
} // namespace

const Entry *Section::entry(const std::string &wanted) const
{
  return find_folded(entries.rbegin(), entries.rend(), wanted); // The last overrides.
}

const Section *Section::child(const std::string &wanted) const
{
  return find_folded(children.begin(), children.end(), wanted);
}

std::vector<Entry> nested_entries(const Section &section)
{
  std::vector<Entry> entries = section.entries;
  for (const Section &child : section.children)
    for (Entry &entry : nested_entries(child))
    {
      entry.name.insert(0, child.name + "/");
      entries.push_back(std::move(entry));
    }
  return entries;
}

Section &open_child(Section &parent, const std::string &name, const std::string &origin, bool any_case)
{
  const auto same = std::find_if(parent.children.rbegin(), parent.children.rend(),
                                 [&](const Section &child) { return child.name == name; });
  if (same != parent.children.rend())
    return *same;
  if (Section *child = any_case ? find_folded(parent.children.begin(), parent.children.end(), name) : nullptr)
    return *child;
  return parent.children.emplace_back(Section{name, origin, {}, {}});
}

InputError set_twice(const Entry &later, const Entry &earlier)
{
  return InputError(later.origin, ": ", quote(later.name), " is set twice: to ", quote(later.value),
                    " here and to ", quote(earlier.value), " at ", earlier.origin,
                    ". Remove one, or add the 'end' that is missing between them.");
}

Section parse_case(const std::string &bytes, const std::filesystem::path &file)
{
  return Parser().parse(bytes, file);
}

Section read_case_file(const std::filesystem::path &file)
{
  const std::filesystem::path found = typed_path({}, file);
  return parse_case(read_bytes(found, limits::case_bytes), found);
}

void apply_setting(Section &root, const std::string &setting)
{
  const std::size_t equals = setting.find('=');
  std::vector<std::string> path = split(setting.substr(0, equals), '/');
  if (equals == std::string::npos || path.empty() || std::count(path.begin(), path.end(), "") > 0)
    throw InputError("--set ", quote(setting), ": write it as Section/Parameter=value.");
  const Entry entry{
      collapsed(path.back()), trimmed(setting.substr(equals + 1)), std::string(command_line), {}};
  path.pop_back();

  Section *section = &root;
  if (!path.empty())
    section = &open_child(*section, collapsed(path.front()), entry.origin, true);
  if (path.size() > 1) // Further slashes count as part of the user's name, until the models are known.
    section = &open_child(*section, collapsed(join({path.begin() + 1, path.end()}, "/")), entry.origin, true);

  std::erase_if(section->entries, [&](const Entry &earlier) { return earlier.name == entry.name; });
  section->entries.push_back(entry);
}

std::string print_case(const Section &root)
{
  std::string result;
  print_section(root, "", result);
  return result;
}
} // namespace splitwave
