#include <splitwave/base/case_file.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>

#include <algorithm>

namespace splitwave
{
namespace
{
template <class Items>
auto *find_folded(Items &items, const std::string &name)
{
  const std::string wanted = folded(name);
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const auto &item) { return folded(item.name) == wanted; });
  return found == items.end() ? nullptr : &*found;
}

/// The user's own names, such as receivers `a` and `A`, may differ by letter case alone.
Section &open_child(Section &parent, const std::string &name, const std::string &origin, bool any_case)
{
  for (Section &child : parent.children)
    if (child.name == name)
      return child;
  if (Section *child = any_case ? find_folded(parent.children, name) : nullptr)
    return *child;
  return parent.children.emplace_back(Section{name, origin, {}, {}});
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
    open = {&root};
    read(bytes, file, 0);
    if (open.size() > 1)
      throw missing_end();
    return root;
  }

private:
  InputError missing_end() const
  {
    return InputError(open[1]->origin, ": subsection ", quote(open[1]->name),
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
    if (open.back()->entries.size() + open.back()->children.size() > limits::entries_per_section)
      throw InputError(origin, ": a section is limited to ", limits::entries_per_section, " entries.");

    if (keyword == "set" && equals != std::string::npos)
      add({collapsed(rest.substr(0, equals)), trimmed(rest.substr(equals + 1)), origin, file.parent_path()});
    else if (keyword == "subsection" && !rest.empty())
    {
      if (open.size() > limits::section_depth)
        throw InputError(origin, ": subsections nest deeper than the limit of ", limits::section_depth,
                         ". Is an 'end' missing?");
      open.push_back(&open_child(*open.back(), collapsed(rest), origin, open.size() == 1));
    }
    else if (keyword == "end" && rest.empty())
    {
      if (open.size() == 1)
        throw InputError(origin, ": this 'end' closes no subsection. Remove it.");
      open.pop_back();
    }
    else if (keyword == "include" && !rest.empty())
    {
      if (depth == limits::include_depth || ++n_included > limits::included_files)
        throw InputError(origin, ": past the limit on included files. Does one include itself?");
      const std::filesystem::path included = file.parent_path() / rest;
      read(read_bytes(included, limits::case_bytes), included, depth + 1);
    }
    else
      throw InputError(origin, ": cannot read ", quote(line),
                       ". A line is 'set NAME = VALUE', 'subsection NAME', 'end' or 'include FILE'.");
  }

  void add(const Entry &entry)
  {
    if (const Entry *earlier = open.back()->entry(entry.name))
      throw InputError(entry.origin, ": ", quote(entry.name), " is set twice: to ", quote(entry.value),
                       " here and to ", quote(earlier->value), " at ", earlier->origin,
                       ". Remove one, or add the 'end' that is missing between them.");
    open.back()->entries.push_back(entry);
  }

  std::vector<Section *> open;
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
  return find_folded(entries, wanted);
}

const Section *Section::child(const std::string &wanted) const
{
  return find_folded(children, wanted);
}

Section parse_case(const std::string &bytes, const std::filesystem::path &file)
{
  return Parser().parse(bytes, file);
}

Section read_case_file(const std::filesystem::path &file)
{
  return parse_case(read_bytes(file, limits::case_bytes), file);
}

void apply_setting(Section &root, const std::string &setting)
{
  const std::size_t equals = setting.find('=');
  std::vector<std::string> path = split(setting.substr(0, equals), '/');
  if (equals == std::string::npos || path.empty() || std::count(path.begin(), path.end(), "") > 0)
    throw InputError("--set ", quote(setting), ": write it as Section/Parameter=value.");
  const Entry entry{collapsed(path.back()), trimmed(setting.substr(equals + 1)), "--set", {}};
  path.pop_back();

  Section *section = &root;
  if (!path.empty())
    section = &open_child(*section, collapsed(path.front()), entry.origin, true);
  if (path.size() > 1) // Sections nest twice at most, so further slashes belong to the user's name.
    section = &open_child(*section, collapsed(join({path.begin() + 1, path.end()}, "/")), entry.origin, true);

  if (Entry *earlier = find_folded(section->entries, entry.name))
    *earlier = entry;
  else
    section->entries.push_back(entry);
}

std::string print_case(const Section &root)
{
  std::string result;
  print_section(root, "", result);
  return result;
}
} // namespace splitwave
