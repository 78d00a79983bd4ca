#pragma once

#include <splitwave/base/parameters.h>

namespace splitwave
{
/// Gathers the typed parameters that have no effect, and tells the user of them.
class UnusedParameters
{
public:
  explicit UnusedParameters(const Section &typed_case);

  void add_those_of_other_models(const std::string &section, const std::string &instance,
                                 const Parameters &parameters);

  /// Those that differ from their defaults, in a section that the run does not need.
  void add_all(const std::string &section, const Parameters &parameters, const std::string &reason);

  void report() const;

private:
  void add(const std::string &section, const std::string &path, const Entry &entry,
           const std::string &reason);

  bool tries_another_integrator = false;
  std::vector<std::string> warnings;
};
} // namespace splitwave
