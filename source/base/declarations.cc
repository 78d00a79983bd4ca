// The bridge to deal.II's ParameterHandler: what a plugin has declared there, and the values that go back.

#include "home.h"

#include <splitwave/base/parameter_handler.h>

#include <boost/property_tree/xml_parser.hpp>

#include <algorithm>

namespace splitwave
{
namespace
{
using Tree = boost::property_tree::ptree;

/// ParameterHandler stores a space as "_20", and so on, and puts a point between the parts of a path.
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
      name += key[i] == '.' ? '/' : key[i];
  return name;
}

std::string prefix_of(const std::vector<std::string> &subsections)
{
  return subsections.empty() ? "" : join(subsections, "/") + "/";
}

void collect(const Tree &tree, const std::vector<std::string> &subsections, std::vector<Declaration> &found)
{
  const std::string prefix = prefix_of(subsections);
  for (const auto &[key, node] : tree)
    if (node.count("default_value") > 0)
      found.push_back({prefix + demangled(key), node.get<std::string>("value"),
                       node.get<std::string>("documentation"), node.get<std::string>("pattern_description"),
                       subsections});
    else if (node.count("deprecation_status") > 0)
      std::ranges::find(found, prefix + node.get<std::string>("alias"), &Declaration::name)
          ->aliases.emplace(prefix + demangled(key), node.get<bool>("deprecation_status"));
    else
    {
      std::vector<std::string> deeper = subsections;
      deeper.push_back(demangled(key));
      collect(node, deeper, found);
    }
}

std::vector<Declaration> declarations_in(const ParameterHandler &prm)
{
  // Of the formats that it prints, only XML keeps every name intact.
  std::stringstream printed;
  prm.print_parameters(printed, ParameterHandler::XML | ParameterHandler::KeepDeclarationOrder);
  Tree tree;
  read_xml(printed, tree);
  std::vector<Declaration> declarations;
  collect(tree.get_child("ParameterHandler"), {}, declarations);
  for (const std::string &path : prm.get_entries_wrongly_not_set())
    for (Declaration &declaration : declarations)
      declaration.is_required |= declaration.name == demangled(path);
  return declarations;
}

/// Choices, truth values and paths in the spelling that the pattern and the plugin expect.
std::string respelt(const std::string &value, const std::string &pattern)
{
  constexpr std::string_view selection = "[Selection ";
  if (pattern.starts_with(selection))
  {
    const std::vector<std::string> choices =
        split(pattern.substr(selection.size(), pattern.size() - selection.size() - 1), '|');
    const auto alike = std::ranges::find(choices, folded(value), folded);
    return alike == choices.end() || std::ranges::count(choices, value) > 0 ? value : *alike;
  }
  if (pattern.starts_with("[FileName") || pattern.starts_with("[DirectoryName"))
    return typed_path({}, value);
  return pattern == "[Bool]" ? folded(value) : value;
}

std::string reason_of(const dealii::ExceptionBase &error)
{
  std::ostringstream reason;
  error.print_info(reason);
  return collapsed(reason.str());
}

/// This also runs the parameter's actions, which may refuse the value.
void hand_over(const Parameters &parameters, const Declaration &declaration, ParameterHandler &prm)
{
  const std::string &name = declaration.name, &value = parameters.value(name);
  for (const std::string &subsection : declaration.subsections)
    prm.enter_subsection(subsection);
  try
  {
    prm.set(name.substr(prefix_of(declaration.subsections).size()), respelt(value, declaration.pattern));
  }
  catch (const ParameterHandler::ExcValueDoesNotMatchPattern &)
  {
    parameters.reject(name, "expected ", declaration.pattern, '.',
                      value.find(',') == std::string::npos ? ""
                                                           : " Write decimals with a point, not a comma.");
  }
  catch (const dealii::ExceptionBase &error)
  {
    parameters.reject(name, reason_of(error));
  }
  catch (const std::exception &error)
  {
    parameters.reject(name, error.what());
  }
  for (std::size_t level = 0; level < declaration.subsections.size(); ++level)
    prm.leave_subsection();
}
} // namespace

std::vector<Declaration> declarations_of(const Model &model)
{
  static std::map<decltype(model.make), std::vector<Declaration>> known;
  if (const auto earlier = known.find(model.make); earlier != known.end())
    return earlier->second;
  std::vector<Declaration> all;
  for (const int dim : {2, 3})
  {
    const std::unique_ptr<Plugin> plugin(model.make(dim));
    ParameterHandler prm;
    plugin->add_parameters(prm);
    for (const Declaration &declaration : declarations_in(prm))
      if (std::ranges::count(all, declaration.name, &Declaration::name) == 0)
        all.push_back(declaration);
  }
  return known[model.make] = all;
}

void Parameters::configure(Plugin &plugin)
{
  ParameterHandler prm;
  plugin.add_parameters(prm);
  const std::vector<Declaration> declarations = declarations_in(prm);
  give_way_to(declarations);
  for (const Declaration &declaration : declarations)
    if (take(declaration, declarations).value != declaration.default_value)
      hand_over(*this, declaration, prm);
  plugin.initialize(*this);
}
} // namespace splitwave
