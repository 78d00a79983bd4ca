#include "ignored.h"

#include <splitwave/base/log.h>

#include <algorithm>

namespace splitwave
{
bool is_set(const Parameters &parameters, const std::string &name)
{
  const std::map<std::string, std::string> defaults = parameters.defaults();
  return std::ranges::any_of(parameters.fingerprint(),
                             [&](const auto &entry)
                             {
                               const auto &[full_name, value] = entry;
                               return ("/" + full_name).ends_with("/" + name) &&
                                      value != defaults.at(full_name);
                             });
}

void warn_if_set(const Parameters &parameters, const std::string &name, const std::string &reason)
{
  if (is_set(parameters, name))
    log::warning(parameters.place(name), " is unused, since ", reason, '.');
}
} // namespace splitwave
