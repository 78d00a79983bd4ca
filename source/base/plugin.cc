#include "registry.h"

#include <splitwave/base/errors.h>

#include <boost/core/demangle.hpp>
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
  std::map<std::string, std::map<std::string, registry::Record>> kinds;
  std::set<void *> libraries;
  int n_registrations = 0;
  bool has_built_ins = false; ///< They all register before the first library is loaded.
  std::string complaint;      ///< Registration runs inside dlopen, where nothing may be thrown.
};

Registry &the_registry()
{
  static Registry instance;
  return instance;
}

/// The class that a library's `registry::make<Kind, Class>` is for, if that function is in fact Splitwave's
/// own.
std::string captured_class(Plugin *(*make)(int dim))
{
  Dl_info theirs{}, ours{};
  if (dladdr(reinterpret_cast<void *>(make), &theirs) == 0 || dladdr(&the_registry(), &ours) == 0 ||
      theirs.dli_fbase != ours.dli_fbase || theirs.dli_sname == nullptr)
    return "";
  const std::string function = boost::core::demangle(theirs.dli_sname);
  const std::size_t first = function.rfind(' ') + 1;
  return function.substr(first, function.rfind('>') - first);
}
} // namespace

bool registry::add(const char *version, const char *kind, const char *name, const char *description,
                   Plugin *(*make)(int dim)) noexcept
{
  Registry &all = the_registry();
  ++all.n_registrations;
  const Record *earlier = find(kind, name);
  if (std::string_view(version) != SPLITWAVE_VERSION)
    all.complaint = text("it was built for version ", version,
                         " of Splitwave, and this is " SPLITWAVE_VERSION ". Rebuild it.");
  else if (earlier != nullptr && !earlier->is_built_in)
    all.complaint = text("it repeats the name ", quote(name), ", which another plugin's ", kind,
                         " model already has. Rename the model.");
  else
    all.kinds[kind][folded(name)] = {{kind, name, description, make},
                                     !all.has_built_ins,
                                     earlier != nullptr,
                                     all.has_built_ins ? captured_class(make) : ""};
  return all.complaint.empty();
}

const registry::Record *registry::find(const std::string &kind, const std::string &name)
{
  const std::map<std::string, Record> &records = the_registry().kinds[kind];
  const auto found = records.find(folded(name));
  return found == records.end() ? nullptr : &found->second;
}

std::vector<Model> models_of(const std::string &kind)
{
  std::vector<Model> models;
  for (const auto &[name, record] : the_registry().kinds[kind])
    models.push_back(record.model);
  return models;
}

void load_plugin_library(const std::filesystem::path &file)
{
  Registry &all = the_registry();
  const std::string place = "The plugin library " + file.string() + " cannot be used: ";
  if (!std::filesystem::exists(file))
    throw InputError(place, "there is no such file.");
  all.has_built_ins = true;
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
