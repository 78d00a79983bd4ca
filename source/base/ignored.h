#pragma once

#include <splitwave/base/parameters.h>

namespace splitwave
{
/// Whether a parameter differs from its default. A run's `case.prm` types out even those that do not.
bool is_set(const Parameters &parameters, const std::string &name);

/// For a parameter that the other values leave without effect. `reason` goes on from "is unused, since".
void warn_if_set(const Parameters &parameters, const std::string &name, const std::string &reason);
} // namespace splitwave
