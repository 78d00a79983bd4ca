#include "names.h"

#include "base/nested.h"

#include <algorithm>
#include <utility>

namespace splitwave
{
namespace
{
/// From the folded form of each name to the declared one.
using Names = std::map<std::string, std::string>;

Names names_in(const std::vector<Declaration> &declarations)
{
  Names names;
  for (const Declaration &declaration : declarations)
  {
    names[folded(declaration.name)] = declaration.name;
    for (const auto &[alias, is_deprecated] : declaration.aliases)
      names[folded(alias)] = alias;
  }
  return names;
}

/// Each model that a section can select, with the parameter that selects it.
std::vector<std::pair<std::string, Model>> choices_in(const SectionSchema &section)
{
  std::vector<std::pair<std::string, Model>> choices;
  for (const auto &[kind, selector] :
       {std::pair(section.kind, "Model"), {section.has_wavelet ? "Wavelet" : "", "Wavelet"}})
    for (const Model &model : models_of(kind))
      choices.emplace_back(selector, model);
  return choices;
}

Names parameter_names(const SectionSchema &section)
{
  Names names = names_in(section.parameters);
  for (const auto &[selector, model] : choices_in(section))
  {
    names[folded(selector)] = selector;
    names.merge(names_in(declarations_of(model)));
  }
  return names;
}

/// Null if there is no such section.
const SectionSchema *find_schema(const std::string &typed)
{
  for (const SectionSchema &known : schema())
    if (!known.name.empty() && folded(known.name) == folded(typed))
      return &known;
  return nullptr;
}

void check_entries(const std::vector<Entry> &entries, const std::string &path, const Names &valid)
{
  for (const Entry &entry : entries)
  {
    if (valid.contains(folded(entry.name)))
      continue;
    std::vector<std::string> homes, spellings;
    for (const SectionSchema &other : schema())
      if (parameter_names(other).contains(folded(entry.name)))
        homes.push_back(other.name.empty() ? "the top level" : other.name + (other.is_plural ? "/NAME" : ""));
    for (const auto &[key, spelling] : valid)
      spellings.push_back(spelling);
    throw InputError(entry.origin, ": ", path.empty() ? "the top level" : path, " has no parameter ",
                     quote(entry.name), " (set to ", quote(entry.value), "). ",
                     homes.empty() ? suggestion(entry.name, spellings)
                                   : "It belongs in " + join(homes, " or ") + ".");
  }
}

/// For a section that models read, whose only subsections are theirs.
void check_leaf(const Section &section, const std::string &path, const Names &valid)
{
  check_entries(section.entries, path, valid);
  for (const Section &child : section.children)
  {
    const std::string prefix = folded(child.name) + "/";
    if (const auto next = valid.lower_bound(prefix); next == valid.end() || !next->first.starts_with(prefix))
      throw InputError(child.origin, ": ", path, " cannot hold the subsection ", quote(child.name),
                       ". Is an 'end' missing before it?");
  }
  check_entries(nested_entries(section), path, valid);
}

/// The slash in a made-up instance's name after which a parameter's name starts, or npos.
std::size_t dividing_slash(const std::string &instance, const Entry &entry, const Names &valid)
{
  std::size_t slash = instance.find('/');
  while (slash != std::string::npos && !valid.contains(folded(instance.substr(slash + 1) + "/" + entry.name)))
    slash = instance.find('/', slash + 1);
  return slash;
}

void settle_slashes_in(Section &section, const Names &valid)
{
  std::vector<std::pair<std::string, Entry>> moved;
  for (Section &instance : section.children)
  {
    if (instance.origin != command_line)
      continue;
    for (Entry &entry : std::exchange(instance.entries, {}))
      if (const std::size_t slash = dividing_slash(instance.name, entry, valid); slash == std::string::npos)
        instance.entries.push_back(entry);
      else
      {
        entry.name.insert(0, instance.name.substr(slash + 1) + "/");
        moved.emplace_back(instance.name.substr(0, slash), entry);
      }
  }
  std::erase_if(section.children, [](const Section &instance)
                { return instance.origin == command_line && instance.entries.empty(); });
  for (const auto &[instance, entry] : moved)
    open_child(section, instance, entry.origin, true).entries.push_back(entry);
}
} // namespace

void settle_slashes(Section &root)
{
  for (Section &section : root.children)
    if (const SectionSchema *known = find_schema(section.name); known != nullptr && known->is_plural)
      settle_slashes_in(section, parameter_names(*known));
}

std::vector<std::string> models_with(const SectionSchema &section, const std::string &parameter)
{
  std::vector<std::string> settings;
  for (const auto &[selector, model] : choices_in(section))
    if (names_in(declarations_of(model)).contains(folded(parameter)))
      settings.push_back(selector + " = " + model.name);
  return settings;
}

void check_names(const Section &root)
{
  check_entries(root.entries, "", parameter_names(schema_of("")));
  for (const Section &section : root.children)
  {
    const SectionSchema *known = find_schema(section.name);
    if (known == nullptr)
    {
      std::vector<std::string> names;
      for (const SectionSchema &other : schema())
        if (!other.name.empty())
          names.push_back(other.name);
      throw InputError(section.origin, ": there is no section ", quote(section.name), ". ",
                       suggestion(section.name, names));
    }
    const Names valid = parameter_names(*known);
    if (!known->is_plural)
    {
      check_leaf(section, known->name, valid);
      continue;
    }
    check_entries(section.entries, known->name, {});
    for (const Section &instance : section.children)
      check_leaf(instance, known->name + "/" + instance.name, valid);
  }
}
} // namespace splitwave
