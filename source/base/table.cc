#include <splitwave/base/table.h>

#include <splitwave/base/errors.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// The strongest separator on a line wins, so that "1,5; 2,5" is not taken for four numbers.
std::vector<std::string> fields_of(const std::string &line)
{
  const auto has = [&](std::string_view part) { return line.find(part) != std::string::npos; };
  const std::string spaced = collapsed(line);
  const bool commas_separate =
      has(",") && (spaced.find(", ") != std::string::npos || !(has(" ") || has("\t")));
  std::vector<std::string> fields = has(";")          ? split(line, ';')
                                    : commas_separate ? split(line, ',')
                                                      : split(spaced, ' ');
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  for (std::string &field : fields)
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"')
      field = trimmed(field.substr(1, field.size() - 2));
  return fields;
}

/// A damaged first row must not pass for a header, so a header may not begin like a number.
bool is_header(const std::vector<std::string> &fields)
{
  const std::string first = folded(fields.front());
  if (first.empty())
    return fields.size() > 1 && !to_number(fields[1]);
  const std::size_t digit = first.find_first_not_of("+-.\"");
  const bool starts_with_digit = digit != std::string::npos && first[digit] >= '0' && first[digit] <= '9';
  const bool numbers_follow =
      fields.size() > 1 && std::all_of(fields.begin() + 1, fields.end(),
                                       [](const std::string &field) { return to_number(field).has_value(); });
  const bool is_word = first.ends_with(':') || first.ends_with('=') ||
                       std::count_if(first.begin(), first.end(),
                                     [](char letter) { return letter >= 'a' && letter <= 'z'; }) > 2;
  return !starts_with_digit && first != "nan" && first != "inf" && (!numbers_follow || is_word);
}
} // namespace

Table parse_table(const std::string &bytes, const std::string &file)
{
  Table table;
  int line_number = 0;
  for (const std::string &line : split(decode(bytes), '\n'))
  {
    ++line_number;
    const std::vector<std::string> fields = fields_of(trimmed(line.substr(0, line.find_first_of("#%"))));
    if (fields.empty() || (table.values.empty() && is_header(fields)))
      continue;
    for (const std::string &field : fields)
    {
      const std::optional<double> number = to_number(field);
      if (!number)
        throw InputError(file, ':', line_number, ": ", quote(field), " is not a finite number.",
                         field.find(',') == std::string::npos ? "" : " Write decimals with a point.");
      table.values.push_back(*number);
    }
    if (table.lines.empty())
      table.n_columns = fields.size();
    else if (fields.size() != table.n_columns)
      throw InputError(file, ':', line_number, ": this row has ", fields.size(), " numbers, but line ",
                       table.lines.front(), " has ", table.n_columns, ". All rows must be equally long.");
    table.lines.push_back(line_number);
  }
  if (table.values.empty())
    throw InputError(file, ": the file holds no row of numbers.");
  return table;
}
} // namespace splitwave
