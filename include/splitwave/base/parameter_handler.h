#pragma once

// What a plugin needs to declare and read its parameters. Interfaces leave it out, since it is slow to
// compile.

#include <splitwave/base/parameters.h>

#include <deal.II/base/parameter_handler.h>

namespace splitwave
{
namespace Patterns = dealii::Patterns;

/// Declares a parameter that `initialize` reads through Parameters. An empty default means none.
inline void declare(ParameterHandler &prm, const std::string &name, const std::string &default_value,
                    const std::string &documentation)
{
  prm.declare_entry(name, default_value, Patterns::Anything(), documentation);
}
} // namespace splitwave
