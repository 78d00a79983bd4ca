#include <splitwave/base/parameter_handler.h>

#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>

namespace splitwave
{
namespace
{
/// ParameterHandler stores a space as "_20", and so on.
std::string demangled(const std::string &key)
{
  std::string name;
  for (std::size_t i = 0; i < key.size(); ++i)
    if (key[i] == '_')
    {
      name += static_cast<char>(std::stoi(key.substr(i + 1, 2), nullptr, 16));
      i += 2;
    }
    else
      name += key[i];
  return name;
}

std::vector<Declaration> declarations_in(const ParameterHandler &prm)
{
  std::stringstream printed;
  prm.print_parameters(printed, ParameterHandler::JSON | ParameterHandler::KeepDeclarationOrder);
  std::vector<Declaration> declarations;
  const auto entries = nlohmann::ordered_json::parse(printed);
  for (const auto &[key, entry] : entries.items())
    if (entry.contains("pattern_description"))
      declarations.push_back({demangled(key), entry.at("default_value"), entry.at("documentation"),
                              entry.at("pattern_description")});
  return declarations;
}

/// Choices and truth values in the spelling that the pattern expects.
std::string respelt(const std::string &value, const std::string &pattern)
{
  constexpr std::string_view selection = "[Selection ";
  if (pattern.starts_with(selection))
    for (const std::string &choice :
         split(pattern.substr(selection.size(), pattern.size() - selection.size() - 1), '|'))
      if (folded(choice) == folded(value))
        return choice;
  return pattern == "[Bool]" ? folded(value) : value;
}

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
} // namespace

std::vector<Declaration> declarations_of(const Model &model)
{
  const std::unique_ptr<Plugin> plugin(model.make(2));
  ParameterHandler prm;
  plugin->add_parameters(prm);
  return declarations_in(prm);
}

Parameters::Parameters(const Section *typed, const std::string &path, const std::string &case_file, int dim)
    : section{"", typed != nullptr ? typed->origin : case_file, {}, {}}, section_path(path), dim(dim)
{
  if (typed != nullptr)
    section.entries = typed->entries;
}

void Parameters::declare(const std::vector<Declaration> &declarations)
{
  for (const Declaration &declaration : declarations)
    take(declaration, declarations);
}

void Parameters::configure(Plugin &plugin)
{
  ParameterHandler prm;
  plugin.add_parameters(prm);
  for (const Declaration &declaration : declarations_in(prm))
  {
    const Entry &given = take(declaration, {});
    if (given.value == declaration.default_value)
      continue;
    try
    {
      prm.set(declaration.name, respelt(given.value, declaration.pattern));
    }
    catch (const std::exception &)
    {
      reject(declaration.name, "expected ", declaration.pattern, '.', comma_hint(given.value));
    }
  }
  plugin.initialize(*this);
}

std::unique_ptr<Plugin> Parameters::create(const std::string &kind, const std::string &default_model,
                                           const std::string &selector)
{
  const std::string wanted = take({selector, default_model, ""}, {}).value;
  std::vector<std::string> names;
  for (const Model &model : models_of(kind))
  {
    names.push_back(model.name);
    if (folded(model.name) != folded(wanted))
      continue;
    entry(selector).value = model.name;
    std::unique_ptr<Plugin> plugin(model.make(dim));
    configure(*plugin);
    return plugin;
  }
  reject(selector, "there is no such model. ", suggestion(wanted, names));
}

const Entry &Parameters::take(const Declaration &declaration, const std::vector<Declaration> &)
{
  const std::string &name = declaration.name, &default_value = declaration.default_value;
  declared.emplace(name, declaration);
  for (const Entry &earlier : taken)
    if (earlier.name == name)
      return earlier;
  const Entry *typed = section.entry(name);
  Entry &entry =
      taken.emplace_back(typed != nullptr ? *typed : Entry{name, default_value, section.origin, {}});
  entry.name = name;
  return entry;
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
    reject(name, "the mesh is ", n_axes, "D, so ", n_axes, " numbers are needed, not ", parsed.size(),
           ". Put commas between numbers, and a point in decimals.");
  return {parsed[0], parsed[1], n_axes == 3 ? parsed[2] : 0};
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
  std::filesystem::path absolute = std::filesystem::absolute(entry(name).folder / required(name));
  entry(name).value = absolute.string();
  return absolute;
}

std::vector<std::filesystem::path> Parameters::paths(const std::string &name) const
{
  std::vector<std::string> absolute;
  for (const std::string &piece : split(value(name), ','))
    if (!piece.empty())
      absolute.push_back(std::filesystem::absolute(entry(name).folder / piece).string());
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
  const Entry *typed = section.entry(name);
  const Entry &shown = typed != nullptr ? *typed : entry(name);
  return text(shown.origin, ": ", full_name(name), " = ", quote(shown.value));
}

std::string Parameters::place() const
{
  return section.origin + ": " + section_path;
}

std::vector<std::string> Parameters::unused() const
{
  std::vector<std::string> names;
  for (const Entry &typed : section.entries)
    if (std::none_of(taken.begin(), taken.end(),
                     [&](const Entry &entry) { return folded(entry.name) == folded(typed.name); }))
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
