#include "printed_numbers.h"

#include <splitwave/base/text.h>

namespace splitwave
{
namespace
{
constexpr std::size_t none = std::string_view::npos;
constexpr std::string_view digits = "0123456789";

bool is_digit(char letter)
{
  return digits.find(letter) != none;
}

bool is_whole(std::string_view typed)
{
  return !typed.empty() && typed.find_first_not_of(digits) == none;
}

/// Where a second number starts: at a minus that follows a digit, with a point on either side.
std::size_t end_of_first(std::string_view field)
{
  for (std::size_t at = field.find('-', field.find('.')); at != none; at = field.find('-', at + 1))
    if (const std::size_t next = field.find_first_not_of(digits, at + 1);
        (is_digit(field[at - 1]) || field[at - 1] == '.') && next != none && field[next] == '.')
      return at;
  return field.size();
}
} // namespace

std::string without_comment(const std::string &line)
{
  const std::size_t start = line.find_first_of("#%!");
  if (start == std::string::npos)
    return line;
  const std::string word = line.substr(start, line.find_first_of(" \t,;\"", start) - start);
  const bool is_error =
      word == "#N/A" || word == "#NV" ||
      (start > 0 && line[start - 1] == '.' &&
       (word.starts_with("#IN") || word.starts_with("#QNAN") || word.starts_with("#SNAN"))) ||
      (word.size() > 3 && word[0] == '#' &&
       word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1) == word.size() - 1 &&
       (word.back() == '!' || word.back() == '?'));
  return is_error ? line : line.substr(0, start);
}

std::string with_plain_signs(std::string line)
{
  constexpr std::string_view minus = "\xE2\x88\x92";
  for (std::size_t at = line.find(minus); at != none; at = line.find(minus, at))
    line.replace(at, minus.size(), "-");
  for (std::size_t at = 2; at + 2 < line.size(); ++at)
    if (line[at] == ' ' && (line[at - 1] == 'E' || line[at - 1] == 'D') && is_digit(line[at - 2]) &&
        is_digit(line[at + 1]) && is_digit(line[at + 2]))
      line[at] = '+';
  return line;
}

std::optional<double> to_printed_number(std::string_view field)
{
  if (const std::optional<double> plain = to_number(field))
    return plain;
  const std::size_t end = field.find_first_of("eEdDqQ+-", 1);
  if (end == none)
    return std::nullopt;
  const std::string_view fraction = field.substr(0, end);
  const bool has_letter = field[end] != '+' && field[end] != '-';
  const std::string_view exponent = field.substr(has_letter ? end + 1 : end);
  const std::string_view power =
      exponent.substr(exponent.starts_with('+') || exponent.starts_with('-') ? 1 : 0);
  // The letter gives way only to a third digit, so a date or a range is not taken for a number.
  if (!to_number(fraction) || !is_whole(power) ||
      !(has_letter || (power.size() == 3 && fraction.find('.') != none)))
    return std::nullopt;
  const std::optional<double> number = to_number(text(fraction, 'e', exponent));
  return number || !exponent.starts_with('-') ? number : 0.0;
}

bool append_printed_numbers(std::string_view field, std::vector<double> &values)
{
  if (const std::size_t star = field.find('*'); star != none)
  {
    constexpr double most_repeats = 1e7;
    const double count = is_whole(field.substr(0, star)) ? to_number(field.substr(0, star)).value_or(0) : 0;
    const std::optional<double> number = to_printed_number(field.substr(star + 1));
    if (!number || count < 1 || count > most_repeats)
      return false;
    values.insert(values.end(), static_cast<std::size_t>(count), *number);
    return true;
  }
  do
  {
    const std::size_t end = end_of_first(field);
    const std::optional<double> number = to_printed_number(field.substr(0, end));
    if (!number)
      return false;
    values.push_back(*number);
    field.remove_prefix(end);
  } while (!field.empty());
  return true;
}

bool is_gap(std::string_view field)
{
  if (field.size() > 4 || field.empty() || is_digit(field.back()))
    return false;
  const std::string word = folded(field);
  return word == "nan" || word == "-nan" || word == "+nan";
}
} // namespace splitwave
