#pragma once

#include <splitwave/simulation/schema.h>

namespace splitwave
{
/// In `--set Materials/a/b/c=1` the slash may be part of the instance's name, or lead into a subsection of
/// its model. This moves the settings for which a model knows the longer parameter name.
void settle_slashes(Section &root);

/// Such as "Model = absorbing", for each model of a section that has this parameter.
std::vector<std::string> models_with(const SectionSchema &section, const std::string &parameter);
} // namespace splitwave
