#pragma once

#include <splitwave/base/case_file.h>
#include <splitwave/base/errors.h>

namespace splitwave
{
/// The origin of what the command line sets.
constexpr std::string_view command_line = "--set";

/// Those of a section and of its subsections at any depth, with names such as "Pores/Size".
std::vector<Entry> nested_entries(const Section &section);

/// The child of this name, which is added if there is none. With `any_case`, the letter case may differ.
Section &open_child(Section &parent, const std::string &name, const std::string &origin, bool any_case);

InputError set_twice(const Entry &later, const Entry &earlier);
} // namespace splitwave
