#include <splitwave/base/parameters.h>

#include "home.h"
#include "nested.h"

#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

#include <algorithm>
#include <fstream>

namespace splitwave
{
namespace
{
std::uint64_t file_checksum(const std::filesystem::path &file)
{
  std::ifstream stream(file, std::ios::binary);
  std::string piece(1 << 20, '\0');
  std::uint64_t sum = 0;
  while (const std::size_t size = stream.read(piece.data(), std::ssize(piece)).gcount())
    sum = scramble(sum ^ checksum({piece.data(), size}));
  return sum;
}

std::string comparable(const std::string &value)
{
  std::vector<std::string> pieces = split(folded(value), ',');
  for (std::string &piece : pieces)
    if (const std::optional<double> parsed = to_number(piece))
      piece = all_digits(*parsed);
    else
      std::erase(piece, ' ');
  return join(pieces, ",");
}

std::string comma_hint(const std::string &value)
{
  return value.find(',') == std::string::npos ? "" : " Write decimals with a point, not a comma.";
}

bool is_spelt(const Declaration &declaration, const std::string &typed)
{
  return declaration.name == typed || declaration.aliases.contains(typed);
}

/// Letter case matters only where it tells two parameters of a model apart.
bool is_meant(const Declaration &declaration, const std::vector<Declaration> &siblings,
              const std::string &typed)
{
  const auto is_alike = [&](const auto &alias) { return folded(alias.first) == folded(typed); };
  if (folded(declaration.name) != folded(typed) && std::ranges::none_of(declaration.aliases, is_alike))
    return false;
  return is_spelt(declaration, typed) ||
         std::ranges::none_of(siblings, [&](const Declaration &other) { return is_spelt(other, typed); });
}

void warn_of_form(const Declaration &declaration, const Entry *typed, const std::string &full_name,
                  const std::string &section_origin)
{
  if (typed == nullptr && declaration.is_required)
    log::warning(section_origin, ": ", full_name, " has to be set, says its model. The run takes ",
                 quote(declaration.default_value), '.');
  for (const auto &[alias, is_deprecated] : declaration.aliases)
    if (typed != nullptr && is_deprecated && typed->name != declaration.name &&
        folded(alias) == folded(typed->name))
      log::warning(typed->origin, ": ", quote(alias), " is a deprecated name of ", full_name,
                   ". Use the new one.");
}

std::filesystem::path absolute_path(const Entry &entry, const std::string &typed)
{
  std::filesystem::path path = typed_path(entry.folder, typed);
  if (std::error_code ignored;
      typed.starts_with('$') && path == entry.folder / typed && !exists(path, ignored))
    log::warning(entry.origin, ": ", quote(typed), " is taken letter by letter, as a case knows no variable ",
                 "but $HOME. Write the path out, or let the shell fill it in on the command line.");
  return absolute(path);
}
} // namespace

Parameters::Parameters(const Section *typed, const std::string &path, const std::string &case_file, int dim)
    : section{"", typed != nullptr ? typed->origin : case_file, {}, {}}, section_path(path), dim(dim)
{
  if (typed != nullptr)
    section.entries = path.empty() ? typed->entries : nested_entries(*typed);
}

void Parameters::declare(const std::vector<Declaration> &declarations)
{
  for (const Declaration &declaration : declarations)
    take(declaration, declarations);
}

const Entry &Parameters::take(const Declaration &declaration, const std::vector<Declaration> &siblings)
{
  const std::string &name = declaration.name;
  if (const auto earlier = std::ranges::find(taken, name, &Entry::name); earlier != taken.end())
    return *earlier;

  const Entry *typed = nullptr;
  for (const Entry &next : section.entries)
  {
    if (!is_meant(declaration, siblings, next.name))
      continue;
    taken_as[next.name] = name;
    if (typed == nullptr || next.origin == command_line)
      typed = &next;
    else if (typed->origin != command_line)
      throw set_twice(next, *typed);
  }
  warn_of_form(declaration, typed, full_name(name), section.origin);
  declared[name] = declaration;
  return taken.emplace_back(typed != nullptr ? Entry{name, typed->value, typed->origin, typed->folder}
                                             : Entry{name, declaration.default_value, section.origin, {}});
}

Entry &Parameters::entry(const std::string &name) const
{
  for (Entry &candidate : taken)
    if (candidate.name == name)
      return candidate;
  throw Error("A plugin asks for ", full_name(name), ", which it has not declared.");
}

const std::string &Parameters::value(const std::string &name) const
{
  return entry(name).value;
}

const std::string &Parameters::required(const std::string &name) const
{
  if (!has(name))
    throw InputError(entry(name).origin, ": ", full_name(name), " is missing. Give it a value.");
  return value(name);
}

bool Parameters::truth(const std::string &name) const
{
  const std::string typed = choice(name);
  if (typed != "true" && typed != "yes" && typed != "false" && typed != "no")
    reject(name, "expected true or false.");
  return typed == "true" || typed == "yes";
}

int Parameters::whole(const std::string &name, int lowest, int highest, const std::string &context) const
{
  const double parsed = to_number(required(name)).value_or(NAN);
  if (!(parsed >= lowest && parsed <= highest && parsed == std::floor(parsed)))
    reject(name, "expected a whole number from ", lowest, " to the limit of ", highest, context, '.');
  return static_cast<int>(parsed);
}

double Parameters::number(const std::string &name) const
{
  const std::optional<double> parsed = to_number(required(name));
  if (!parsed)
    reject(name, "expected a finite number.", comma_hint(value(name)));
  return *parsed;
}

double Parameters::positive(const std::string &name) const
{
  const double parsed = number(name);
  if (parsed <= 0)
    reject(name, "it must be positive.");
  return parsed;
}

std::optional<double> Parameters::positive_or_auto(const std::string &name) const
{
  if (folded(value(name)) == "auto")
    return std::nullopt;
  if (!to_number(value(name)))
    reject(name, "expected a positive number or 'auto'.", comma_hint(value(name)));
  return positive(name);
}

std::vector<double> Parameters::numbers(const std::string &name) const
{
  std::vector<double> parsed;
  for (const std::string &piece : split(required(name), ','))
    if (const std::optional<double> next = to_number(piece))
      parsed.push_back(*next);
    else
      reject(name, quote(piece),
             " is not a finite number. Put commas between numbers, and a point in decimals.");
  return parsed;
}

Position Parameters::position(const std::string &name, int n_axes) const
{
  const std::vector<double> parsed = numbers(name);
  if (std::ssize(parsed) != n_axes)
    reject(name, "in ", n_axes, "D, ", n_axes, n_axes == 1 ? " number is" : " numbers are", " needed, not ",
           parsed.size(), ". Put commas between numbers, and a point in decimals.");
  return {parsed[0], n_axes > 1 ? parsed[1] : 0, n_axes == 3 ? parsed[2] : 0};
}

std::array<int, 3> Parameters::counts(const std::string &name, int n_axes) const
{
  const Position parsed = position(name, n_axes);
  std::array<int, 3> whole{1, 1, 1};
  for (int axis = 0; axis < n_axes; ++axis)
  {
    if (parsed[axis] < 1 || parsed[axis] != std::floor(parsed[axis]) || parsed[axis] > limits::cells)
      reject(name, "each count must be a whole number from 1 to the limit of ", limits::cells, '.');
    whole[axis] = static_cast<int>(parsed[axis]);
  }
  return whole;
}

Formula Parameters::formula(const std::string &name) const
{
  return {required(name), place(name)};
}

std::filesystem::path Parameters::path(const std::string &name) const
{
  std::filesystem::path absolute = absolute_path(entry(name), required(name));
  entry(name).value = absolute.string();
  return absolute;
}

std::vector<std::filesystem::path> Parameters::paths(const std::string &name) const
{
  std::vector<std::string> absolute;
  for (const std::string &piece : split(value(name), ','))
    if (!piece.empty())
      absolute.push_back(absolute_path(entry(name), piece).string());
  entry(name).value = join(absolute);
  return {absolute.begin(), absolute.end()};
}

std::filesystem::path Parameters::input_file(const std::string &name) const
{
  std::filesystem::path file = path(name);
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
    reject(name, "there is no file ", file.string(),
           ". A relative path starts at the case's folder, or with --set at the working directory.");
  if (std::filesystem::file_size(file) > limits::data_bytes)
    reject(name, "the file is past the limit of ", limits::data_bytes, " bytes.");
  input_checksums[name] = file_checksum(file);
  return file;
}

std::string Parameters::full_name(const std::string &name) const
{
  return section_path.empty() ? name : section_path + "/" + name;
}

std::string Parameters::place(const std::string &name) const
{
  // The typed entry has the value before a path was made absolute.
  const Entry *shown = declared.contains(name) ? nullptr : section.entry(name);
  for (const Entry &typed : section.entries)
    if (const auto as = taken_as.find(typed.name);
        as != taken_as.end() && as->second == name && typed.origin == entry(name).origin)
      shown = &typed;
  if (shown == nullptr)
    shown = &entry(name);
  return text(shown->origin, ": ", full_name(name), " = ", quote(shown->value));
}

std::string Parameters::place() const
{
  return section.origin + ": " + section_path;
}

Section Parameters::used_section() const
{
  Section root;
  for (Entry entry : taken)
  {
    Section *home = &root;
    for (const std::string &subsection : declared.at(entry.name).subsections)
    {
      home = &open_child(*home, subsection, entry.origin, false);
      entry.name.erase(0, subsection.size() + 1);
    }
    home->entries.push_back(std::move(entry));
  }
  return root;
}

std::vector<Entry> Parameters::ignored() const
{
  std::vector<Entry> entries = section.entries;
  std::erase_if(entries, [&](const Entry &typed) { return taken_as.contains(typed.name); });
  return entries;
}

std::vector<std::string> Parameters::unused() const
{
  std::vector<std::string> names;
  for (const Entry &typed : ignored())
    names.push_back(full_name(typed.name));
  return names;
}

std::map<std::string, std::string> Parameters::fingerprint() const
{
  std::map<std::string, std::string> values;
  for (const Entry &entry : taken)
    values[full_name(entry.name)] = comparable(entry.value);
  for (const auto &[name, sum] : input_checksums)
    values[full_name(name)] = text("a file with checksum ", sum);
  return values;
}

std::map<std::string, std::string> Parameters::defaults() const
{
  std::map<std::string, std::string> values;
  for (const auto &[name, declaration] : declared)
    values[full_name(name)] = comparable(declaration.default_value);
  return values;
}
} // namespace splitwave
