#pragma once

#include <splitwave/base/parameters.h>

namespace splitwave
{
/// What a section of a case may hold.
struct SectionSchema
{
  std::string name; ///< Empty for the top level.
  std::string documentation;
  std::vector<Declaration> parameters{}; ///< Of a section without models.
  std::string kind{};                    ///< Of its models.
  std::string default_model{};
  bool is_plural = false;
  bool has_wavelet = false;
};

const std::vector<SectionSchema> &schema();
const SectionSchema &schema_of(const std::string &section);

/// Throws an InputError for a section or parameter that no model knows, and says what was probably meant.
void check_names(const Section &root);

/// Every model with its parameters, for the terminal.
std::string list_plugins();

/// Every section, model and parameter, in Markdown.
std::string parameter_reference();
} // namespace splitwave
