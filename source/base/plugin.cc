#include <splitwave/base/plugin.h>

#include <splitwave/base/errors.h>

#include <dlfcn.h>

#include <map>
#include <set>
#include <utility>

namespace splitwave
{
namespace
{
struct Registry
{
  std::map<std::string, std::map<std::string, Model>> kinds;
  std::set<void *> libraries;
  int n_registrations = 0;
  std::string complaint; ///< Registration runs inside dlopen, where nothing may be thrown.
};

Registry &the_registry()
{
  static Registry instance;
  return instance;
}
} // namespace

bool registry::add(const char *version, const char *kind, const char *name, const char *description,
                   Plugin *(*make)(int dim)) noexcept
{
  Registry &all = the_registry();
  ++all.n_registrations;
  if (std::string_view(version) != SPLITWAVE_VERSION)
    all.complaint = text("it was built for version ", version,
                         " of Splitwave, and this is " SPLITWAVE_VERSION ". Rebuild it.");
  else if (!all.kinds[kind].emplace(folded(name), Model{kind, name, description, make}).second)
    all.complaint = text("it repeats the name ", quote(name), ", which another ", kind,
                         " model already has. Rename the model.");
  return all.complaint.empty();
}

std::vector<Model> models_of(const std::string &kind)
{
  std::vector<Model> models;
  for (const auto &[name, model] : the_registry().kinds[kind])
    models.push_back(model);
  return models;
}

void load_plugin_library(const std::filesystem::path &file)
{
  Registry &all = the_registry();
  const std::string place = "The plugin library " + file.string() + " cannot be used: ";
  if (!std::filesystem::exists(file))
    throw InputError(place, "there is no such file.");
  const int n_before = all.n_registrations;
  void *library = dlopen(std::filesystem::absolute(file).c_str(), RTLD_NOW);
  if (library == nullptr)
    throw InputError(place, dlerror(),
                     ". Build it against this version of Splitwave, " SPLITWAVE_VERSION ".");
  if (!all.complaint.empty())
    throw InputError(place, std::exchange(all.complaint, ""));
  if (all.libraries.insert(library).second && all.n_registrations == n_before)
    throw InputError(place, "it registers no model. Add a SPLITWAVE_REGISTER line.");
}
} // namespace splitwave
