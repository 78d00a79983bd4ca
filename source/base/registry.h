#pragma once

#include <splitwave/base/plugin.h>

namespace splitwave::registry
{
/// A model, and what is known of where it comes from.
struct Record
{
  Model model;
  bool is_built_in = true;
  bool replaces_built_in = false;

  /// The name of its class, if the loader has bound that to a built-in class of the same name.
  std::string captured_class{};
};

/// Letter case and spacing do not matter. Null if there is none.
const Record *find(const std::string &kind, const std::string &name);
} // namespace splitwave::registry
