#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace splitwave
{
/// Joins whatever a stream can print.
template <class... Parts>
std::string text(const Parts &...parts)
{
  std::ostringstream stream;
  (stream << ... << parts);
  return stream.str();
}

/// The shortest text that reads back as the same number.
std::string all_digits(double number);

/// A positive number cut to three digits.
double rounded_down(double number);

/// In single quotes, shortened if very long, and with control characters made harmless.
std::string quote(std::string_view typed);

std::string trimmed(std::string_view typed);

/// Trimmed, with each run of blanks as one space.
std::string collapsed(std::string_view typed);

/// The form in which names are compared: collapsed, and in lower case.
std::string folded(std::string_view typed);

/// The trimmed pieces between separators; none for blank text.
std::vector<std::string> split(std::string_view typed, char separator);

std::string join(const std::vector<std::string> &pieces, std::string_view separator = ", ");

/// The finite number that the whole text spells, in any locale.
std::optional<double> to_number(std::string_view typed);

/// A sentence that offers the valid names nearest to a mistyped one.
std::string suggestion(std::string_view typed, std::vector<std::string> valid);

/// UTF-8 with Unix line ends, from UTF-8, UTF-16 or Latin-1 with any line ends.
std::string decode(std::string_view bytes);

/// The bytes of a file, or an InputError if it is unreadable or larger than `limit`.
std::string read_bytes(const std::filesystem::path &file, std::uintmax_t limit);
} // namespace splitwave
