#pragma once

#include <optional>
#include <string>
#include <vector>

/// Numbers as other programs print them, Fortran's above all.
namespace splitwave
{
/// A spreadsheet's errors, such as #N/A and #DIV/0!, and old Windows' 1.#INF are values and not comments.
std::string without_comment(const std::string &line);

/// A line with the typographic minus as a hyphen, and with a plus for the blank in "0.1E 01".
std::string with_plain_signs(std::string line);

/// As `to_number`, and also 1.0D-03 and 1.0-100. A number too small for a double is zero.
std::optional<double> to_printed_number(std::string_view field);

/// A field may hold several: "3*1.5" repeats one, and in "0.5-0.5" a minus has filled the gap between
/// columns. False if it holds anything else.
bool append_printed_numbers(std::string_view field, std::vector<double> &values);

/// Whether a field says that there is no value, as "NaN" does.
bool is_gap(std::string_view field);
} // namespace splitwave
