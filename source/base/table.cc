#include <splitwave/base/table.h>

#include "printed_numbers.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>

#include <algorithm>
#include <cmath>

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

bool numbers_follow(const std::vector<std::string> &fields)
{
  return fields.size() > 1 && std::all_of(fields.begin() + 1, fields.end(), [](const std::string &field)
                                          { return to_printed_number(field).has_value(); });
}

bool is_label(const std::string &field)
{
  // The last line of an ESRI grid's header has no sign.
  const std::string word = folded(field);
  return word.ends_with(':') || word.ends_with('=') || word == "nodata_value" || word == "cellsize" ||
         word == "dy";
}

/// A damaged first row must not pass for a header, so a header may not begin like a number.
bool is_header(const std::vector<std::string> &fields)
{
  const std::string first = folded(fields.front());
  if (first.empty())
    return fields.size() > 1 && !to_printed_number(fields[1]);
  const std::size_t digit = first.find_first_not_of("+-.\"");
  const bool starts_with_digit = digit != std::string::npos && first[digit] >= '0' && first[digit] <= '9';
  if (starts_with_digit || first.starts_with('#') || (first.starts_with("**") && numbers_follow(fields)) ||
      is_gap(first) || first == "inf" || first == "infinity")
    return false;
  const auto n_letters =
      std::count_if(first.begin(), first.end(), [](char letter) { return letter >= 'a' && letter <= 'z'; });
  return !numbers_follow(fields) || is_label(first) || n_letters > 2;
}

/// The last header line may be a first row in which a word stands beside a number, or in place of one.
void check_header(std::string line, std::size_t n_columns, const std::string &place)
{
  const std::string typed = quote(line);
  std::replace_if(line.begin(), line.end(), [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
  const std::vector<std::string> words = split(collapsed(line), ' ');
  if (!numbers_follow(words) || is_label(words.front()))
    return;
  const char *remedy = " Mend it, or put # before it if it is a header.";
  if (words.size() == n_columns + 1 && n_columns > 1)
    throw InputError(place, ": ", typed, " is a whole row with a word before it.", remedy);
  if (words.size() == n_columns)
    log::warning(place, ": ", typed, " is skipped, though it could be a damaged row.", remedy);
}

/// DOS ends a file with Ctrl-Z, tapes pad it with zero bytes, and some programs write a last word.
std::vector<std::string> lines_of(const std::string &bytes)
{
  std::string letters = decode(bytes);
  letters.erase(letters.find_last_not_of(std::string_view("\0\x1A\x04 \t\n\f", 7)) + 1);
  std::vector<std::string> lines = split(letters, '\n');
  if (const std::string last = lines.empty() ? "" : folded(lines.back());
      last == "end" || last == "eof" || last == "/" || last == "&")
    lines.pop_back();
  else if (last.ends_with(" /"))
    lines.back().pop_back();
  return lines;
}

/// Names may hold blanks, and units in brackets may stand apart from them, as in "x (m)  z (m)".
std::vector<std::string> names_in(std::string line, std::size_t n_columns)
{
  line.erase(0, line.find_first_not_of("#%!"));
  std::erase(line, '"');
  for (const char separator : {';', ',', '\t', ' '})
  {
    std::vector<std::string> names = split(separator == ' ' ? collapsed(line) : line, separator);
    std::erase_if(names,
                  [](const std::string &name) { return name.starts_with('(') || name.starts_with('['); });
    while (!names.empty() && names.back().empty())
      names.pop_back();
    if (names.size() == n_columns)
      return names;
  }
  return {};
}

void append_row(const std::vector<std::string> &fields, const TableRules &rules, const std::string &file,
                int line, std::vector<double> &values)
{
  for (const std::string &field : fields)
    if (rules.has_gaps && is_gap(field))
      values.push_back(NAN);
    else if (!append_printed_numbers(field, values))
      throw InputError(file, ':', line, ": ", quote(field), " is not a finite number.",
                       field.find(',') != std::string::npos ? " Write decimals with a point."
                       : field.find("**") != std::string::npos
                           ? " Fortran prints stars where its format is too narrow."
                           : "");
}

/// Older programs begin with the count of the rows, or with the lengths of a grid's axes.
void drop_counts(Table &table, std::vector<std::size_t> &lengths, const std::string &file)
{
  double product = 1;
  for (std::size_t k = 0; k < lengths[0]; ++k)
    product *= table.values[k] >= 1 && table.values[k] == std::floor(table.values[k]) ? table.values[k] : 0;
  const bool counts_rows = lengths[0] == 1 && product == static_cast<double>(lengths.size() - 1);
  const bool counts_values =
      lengths[0] <= 3 && product == static_cast<double>(table.values.size() - lengths[0]);
  if (lengths.size() < 2 || !(counts_rows || counts_values))
    return;
  if (lengths[0] == lengths[1])
  {
    if (product > 3)
      log::warning(file, ':', table.lines[0],
                   ": this row is taken as data, though it could be the count of what ",
                   "follows. If it is, put # before it.");
    return;
  }
  table.values.erase(table.values.begin(), table.values.begin() + static_cast<long>(lengths[0]));
  table.lines.erase(table.lines.begin());
  lengths.erase(lengths.begin());
}

std::size_t count_columns(const Table &table, const std::vector<std::size_t> &lengths,
                          const TableRules &rules, const std::string &file)
{
  const auto odd =
      std::find_if(lengths.begin(), lengths.end(), [&](std::size_t length) { return length != lengths[0]; });
  if (odd == lengths.end())
    return lengths[0];
  if (static_cast<double>(table.values.size()) != rules.n_wrapped)
    throw InputError(file, ':', table.lines[odd - lengths.begin()], ": this row has ", *odd,
                     " numbers, but line ", table.lines[0], " has ", lengths[0],
                     ". All rows must be equally long.");
  return 0;
}
} // namespace

Table parse_table(const std::string &bytes, const std::string &file)
{
  return parse_table(bytes, file, {});
}

Table parse_table(const std::string &bytes, const std::string &file, const TableRules &rules)
{
  Table table;
  std::vector<std::size_t> lengths;
  int line_number = 0;
  std::string header, header_place, comment;
  for (const std::string &line : lines_of(bytes))
  {
    ++line_number;
    const std::string content = trimmed(without_comment(line));
    const std::vector<std::string> fields = fields_of(with_plain_signs(content));
    if (fields.empty())
    {
      if (table.values.empty() && !line.empty())
        comment = line;
    }
    else if (table.values.empty() && is_header(fields))
    {
      header = content;
      header_place = text(file, ':', line_number);
    }
    else
    {
      const std::size_t before = table.values.size();
      append_row(fields, rules, file, line_number, table.values);
      lengths.push_back(table.values.size() - before);
      table.lines.push_back(line_number);
    }
  }
  if (table.values.empty())
    throw InputError(file, ": the file holds no row of numbers.");
  drop_counts(table, lengths, file);
  table.n_columns = count_columns(table, lengths, rules, file);
  check_header(header, table.n_columns, header_place);
  table.names = names_in(header, table.n_columns);
  if (table.names.empty())
    table.names = names_in(comment, table.n_columns);
  return table;
}
} // namespace splitwave
