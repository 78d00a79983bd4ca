// Makes the model that a section selects, and decides whose a parameter is if several have its name.

#include "registry.h"

#include <splitwave/base/log.h>
#include <splitwave/base/parameters.h>

#include <algorithm>
#include <set>

namespace splitwave
{
namespace
{
/// These go to both a built-in model and the plugin beside it, as a `Frequency` does to a plugin's source and
/// its `ricker`. Cases rely on that. The list is closed: one more name would change what they compute.
bool is_shared(const Model &built_in, const std::string &parameter)
{
  static const std::map<std::string, std::set<std::string>> shared{
      {"absorbing", {"Impedance"}},
      {"dirichlet", {"Value"}},
      {"file", {"File", "Frequency"}},
      {"formula", {"Value", "Signal", "Frequency"}},
      {"gaussian", {"Frequency", "Delay"}},
      {"neumann", {"Value"}},
      {"point", {"Position", "Amplitude"}},
      {"ricker", {"Frequency", "Delay"}},
      {"tone burst", {"Frequency", "Cycles", "Delay"}}};
  return shared.contains(built_in.name) && shared.at(built_in.name).contains(parameter);
}

std::vector<std::string> folded_names(const std::vector<Declaration> &declarations)
{
  std::vector<std::string> names;
  for (const Declaration &declaration : declarations)
  {
    names.push_back(folded(declaration.name));
    for (const auto &[alias, is_deprecated] : declaration.aliases)
      names.push_back(folded(alias));
  }
  return names;
}

/// A section's wavelet is made after its model, but a plugin's has the first claim to its names.
std::vector<std::string> names_in_plugin_wavelet(const Section &section)
{
  const Entry *typed = section.entry("Wavelet");
  const registry::Record *wavelet = typed != nullptr ? registry::find("Wavelet", typed->value) : nullptr;
  if (wavelet == nullptr || wavelet->is_built_in)
    return {};
  return folded_names(declarations_of(wavelet->model));
}

const registry::Record &selected(const Parameters &parameters, const std::string &kind,
                                 const std::string &selector)
{
  const registry::Record *record = registry::find(kind, parameters.value(selector));
  if (record == nullptr)
  {
    std::vector<std::string> names;
    for (const Model &model : models_of(kind))
      names.push_back(model.name);
    parameters.reject(selector, "there is no such model. ", suggestion(parameters.value(selector), names));
  }
  if (!record->captured_class.empty())
    parameters.reject(selector, "its class ", record->captured_class,
                      " has the name of one inside Splitwave, whose code would run in its place. Rename the "
                      "class, or link the library with -Wl,-Bsymbolic as splitwave_add_plugin does.");
  if (record->replaces_built_in)
    log::info(parameters.place(selector), " is the plugin's model, not the built-in one of that name.");
  return *record;
}
} // namespace

std::unique_ptr<Plugin> Parameters::create(const std::string &kind, const std::string &default_model,
                                           const std::string &selector)
{
  take({selector, default_model, ""}, {});
  names_in_models.push_back(folded(selector));
  const registry::Record &record = selected(*this, kind, selector);
  entry(selector).value = record.model.name;

  // A parameter that the built-in model loses to the one beside it has its default while the model reads it.
  std::vector<Entry> lost;
  if (record.is_built_in)
  {
    const std::vector<std::string> claimed = names_in_plugin_wavelet(section);
    for (const Declaration &own : declarations_of(record.model))
      if ((declared_by_model(own.name) || std::ranges::count(claimed, folded(own.name)) > 0) &&
          !is_shared(record.model, own.name))
        lost.push_back({own.name, own.default_value, section.origin, {}});
  }
  taken.insert(taken.begin(), lost.begin(), lost.end());
  for (const Entry &own : lost)
    names_in_models.push_back(folded(own.name));

  std::unique_ptr<Plugin> plugin(record.model.make(dim));
  configure(*plugin);
  taken.erase(taken.begin(), taken.begin() + std::ssize(lost));
  return plugin;
}

/// Forgets the parameters of the whole section that have one of these names.
void Parameters::give_way_to(const std::vector<Declaration> &declarations)
{
  const std::vector<std::string> names = folded_names(declarations);
  const auto is_lost = [&](const std::string &name)
  { return std::ranges::count(names, folded(name)) > 0 && !declared_by_model(name); };
  std::erase_if(taken, [&](const Entry &entry) { return is_lost(entry.name); });
  std::erase_if(declared, [&](const auto &named) { return is_lost(named.first); });
  std::erase_if(taken_as, [&](const auto &typed) { return is_lost(typed.second); });
  names_in_models.insert(names_in_models.end(), names.begin(), names.end());
}

bool Parameters::declared_by_model(const std::string &name) const
{
  return std::ranges::count(names_in_models, folded(name)) > 0;
}
} // namespace splitwave
