#include <splitwave/base/table.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// A spreadsheet's errors, such as #N/A and #DIV/0!, are values and not comments.
std::string without_comment(const std::string &line)
{
  const std::size_t start = line.find_first_of("#%");
  if (start == std::string::npos)
    return line;
  const std::string word = line.substr(start, line.find_first_of(" \t,;\"", start) - start);
  const bool is_error = word == "#N/A" || word == "#NV" ||
                        (word.size() > 3 && word[0] == '#' &&
                         word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1) == word.size() - 1 &&
                         (word.back() == '!' || word.back() == '?'));
  return is_error ? line : line.substr(0, start);
}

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

bool numbers_follow(const std::vector<std::string> &fields)
{
  return fields.size() > 1 &&
         std::all_of(fields.begin() + 1, fields.end(),
                     [](const std::string &field) { return to_number(field).has_value(); });
}

bool is_label(const std::string &field)
{
  return field.ends_with(':') || field.ends_with('=');
}

/// A damaged first row must not pass for a header, so a header may not begin like a number.
bool is_header(const std::vector<std::string> &fields)
{
  const std::string first = folded(fields.front());
  if (first.empty())
    return fields.size() > 1 && !to_number(fields[1]);
  const std::size_t digit = first.find_first_not_of("+-.\"");
  const bool starts_with_digit = digit != std::string::npos && first[digit] >= '0' && first[digit] <= '9';
  if (starts_with_digit || first.starts_with('#') || first == "nan" || first == "inf")
    return false;
  const auto n_letters =
      std::count_if(first.begin(), first.end(), [](char letter) { return letter >= 'a' && letter <= 'z'; });
  return !numbers_follow(fields) || is_label(first) || n_letters > 2;
}

/// The last header line may be a first row in which a word stands beside a number, or in place of one.
void check_header(std::string line, std::size_t n_columns, const std::string &place)
{
  const std::string typed = quote(line);
  std::replace_if(
      line.begin(), line.end(), [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
  const std::vector<std::string> words = split(collapsed(line), ' ');
  if (!numbers_follow(words) || is_label(words.front()))
    return;
  const char *remedy = " Mend it, or put # before it if it is a header.";
  if (words.size() == n_columns + 1 && n_columns > 1)
    throw InputError(place, ": ", typed, " is a whole row with a word before it.", remedy);
  if (words.size() == n_columns)
    log::warning(place, ": ", typed, " is skipped, though it could be a damaged row.", remedy);
}
} // namespace

Table parse_table(const std::string &bytes, const std::string &file)
{
  Table table;
  int line_number = 0;
  std::string header, header_place;
  for (const std::string &line : split(decode(bytes), '\n'))
  {
    ++line_number;
    const std::string content = trimmed(without_comment(line));
    const std::vector<std::string> fields = fields_of(content);
    if (fields.empty())
      continue;
    if (table.values.empty() && is_header(fields))
    {
      header = content;
      header_place = text(file, ':', line_number);
      continue;
    }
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
  check_header(header, table.n_columns, header_place);
  return table;
}
} // namespace splitwave
