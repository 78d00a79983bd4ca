#pragma once

#include <splitwave/base/version.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealii
{
class ParameterHandler;
}

namespace splitwave
{
using dealii::ParameterHandler;
class Parameters;

/// Anything that a section of a case configures.
class Plugin
{
public:
  virtual ~Plugin() = default;

  /// Declares and documents the parameters. Those tied to members with `add_parameter` are filled in.
  virtual void add_parameters(ParameterHandler &) {}

  /// Runs once the values are in: checks them, and reads the formulas and files that they name.
  virtual void initialize(const Parameters &) {}
};

/// A plugin as the registry knows it.
struct Model
{
  std::string kind;
  std::string name;
  std::string description;
  Plugin *(*make)(int dim);
};

/// The models of one kind, by name.
std::vector<Model> models_of(const std::string &kind);

/// Loads a user's shared library and registers its models.
void load_plugin_library(const std::filesystem::path &file);

namespace registry
{
/// Libraries of every version call this, so its signature must stay as it is.
bool add(const char *version, const char *kind, const char *name, const char *description,
         Plugin *(*make)(int dim)) noexcept;

template <class Kind, class Class>
Plugin *make(int)
{
  return static_cast<Kind *>(new Class);
}

template <template <int> class Kind, template <int> class Class>
Plugin *make(int dim)
{
  return dim == 2 ? make<Kind<2>, Class<2>>(dim) : make<Kind<3>, Class<3>>(dim);
}
} // namespace registry
} // namespace splitwave

/// Makes `Class` the model `name` of `Kind`. The two are both plain classes, or both templates in `dim`.
#define SPLITWAVE_REGISTER(Kind, Class, name, description)                                                   \
  [[maybe_unused]] static const bool is_registered_##Class = ::splitwave::registry::add(                     \
      SPLITWAVE_VERSION, #Kind, name, description, ::splitwave::registry::make<::splitwave::Kind, Class>)
