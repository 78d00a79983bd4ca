#include "unused.h"

#include "base/ignored.h"
#include "base/nested.h"
#include "names.h"

#include <splitwave/base/log.h>

namespace splitwave
{
namespace
{
/// Such as "Model = neumann and Wavelet = none (the default)".
std::string selection_in(const SectionSchema &section, const Parameters &parameters)
{
  const auto setting = [&](const std::string &selector)
  {
    return selector + " = " + parameters.value(selector) +
           (is_set(parameters, selector) ? "" : " (the default)");
  };
  return setting("Model") + (section.has_wavelet ? " and " + setting("Wavelet") : "");
}
} // namespace

UnusedParameters::UnusedParameters(const Section &typed_case)
{
  const Section *integrator = typed_case.child("Integrator");
  const Entry *model = integrator != nullptr ? integrator->entry("Model") : nullptr;
  tries_another_integrator = model != nullptr && model->origin == command_line;
}

void UnusedParameters::add_those_of_other_models(const std::string &section, const std::string &instance,
                                                 const Parameters &parameters)
{
  const SectionSchema &known = schema_of(section);
  for (const Entry &entry : parameters.ignored())
    add(section, instance.empty() ? section : text(section, '/', instance), entry,
        text("the section has ", selection_in(known, parameters), ". Remove it, or set ",
             join(models_with(known, entry.name), " or ")));
}

void UnusedParameters::add_all(const std::string &section, const Parameters &parameters,
                               const std::string &reason)
{
  for (const Entry &entry : parameters.used())
    if (is_set(parameters, entry.name))
      add(section, section, entry, reason);
}

void UnusedParameters::add(const std::string &section, const std::string &path, const Entry &entry,
                           const std::string &reason)
{
  const std::string message =
      text(entry.origin, ": ", path, '/', entry.name, " is unused, since ", reason, '.');
  // Whoever swaps the integrator on the command line means to leave the file's settings for it behind.
  if (tries_another_integrator && entry.origin != command_line &&
      (section == "Integrator" || section == "Solver"))
    log::info(message);
  else
    warnings.push_back(message);
}

void UnusedParameters::report() const
{
  constexpr std::size_t most = 20;
  for (std::size_t k = 0; k < std::min(warnings.size(), most); ++k)
    log::warning(warnings[k]);
  if (warnings.size() > most)
    log::warning(warnings.size() - most, " more parameters are unused.");
}
} // namespace splitwave
