#include <splitwave/base/text.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/position.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <iomanip>
#include <numeric>

namespace splitwave
{
namespace
{
constexpr std::string_view blanks = " \t\r\n\f\v";

std::size_t edit_distance(std::string_view a, std::string_view b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
    {
      const std::size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string from_utf16(std::string_view bytes, bool little_endian)
{
  std::u16string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
  {
    const auto first = static_cast<unsigned char>(bytes[i]);
    const auto second = static_cast<unsigned char>(bytes[i + 1]);
    units += static_cast<char16_t>(little_endian ? first | second << 8 : first << 8 | second);
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}

std::string to_utf8(std::string_view bytes)
{
  if (bytes.size() >= 2)
  {
    // Without a byte-order mark, UTF-16 shows by the zero half of its first letter.
    if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0))
      return from_utf16(bytes, true);
    if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0))
      return from_utf16(bytes, false);
  }
  // A byte that is no part of a UTF-8 letter is Latin-1: files get pasted together from both.
  using Utf8 = boost::locale::utf::utf_traits<char>;
  std::string result;
  result.reserve(bytes.size());
  for (auto next = bytes.begin(); next != bytes.end();)
  {
    const auto start = next;
    boost::locale::utf::code_point letter = Utf8::decode(next, bytes.end());
    if (!boost::locale::utf::is_valid_codepoint(letter))
    {
      letter = static_cast<unsigned char>(*start);
      next = start + 1;
    }
    Utf8::encode(letter, std::back_inserter(result));
  }
  return result;
}
} // namespace

std::string describe(const Position &position, int dim)
{
  std::vector<std::string> coordinates;
  for (int axis = 0; axis < dim; ++axis)
  {
    // Six digits, or as many more as show the millimetres of a map coordinate.
    const double size = std::abs(position[axis]);
    const int digits = size >= 1e3 && size < 1e12 ? static_cast<int>(std::log10(size)) + 4 : 6;
    coordinates.push_back(text(std::setprecision(digits), position[axis]));
  }
  return "(" + join(coordinates) + ")";
}

std::string all_digits(double number)
{
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr};
}

double rounded_down(double number)
{
  const double unit = std::pow(10.0, std::floor(std::log10(number)) - 2);
  return std::floor(number / unit) * unit;
}

std::string quote(std::string_view typed)
{
  constexpr std::size_t longest = 400;
  std::string shown(typed.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' && letter != '\t'; }, '?');
  return "'" + shown + (typed.size() > longest ? "...'" : "'");
}

std::string trimmed(std::string_view typed)
{
  const std::size_t first = typed.find_first_not_of(blanks);
  if (first == std::string_view::npos)
    return {};
  return std::string(typed.substr(first, typed.find_last_not_of(blanks) - first + 1));
}

std::string collapsed(std::string_view typed)
{
  std::string result;
  for (const char letter : trimmed(typed))
    if (blanks.find(letter) == std::string_view::npos)
      result += letter;
    else if (result.back() != ' ')
      result += ' ';
  return result;
}

std::string folded(std::string_view typed)
{
  std::string result = collapsed(typed);
  for (char &letter : result)
    if (letter >= 'A' && letter <= 'Z')
      letter += 'a' - 'A';
  return result;
}

std::vector<std::string> split(std::string_view typed, char separator)
{
  std::vector<std::string> pieces;
  if (typed.find_first_not_of(blanks) == std::string_view::npos)
    return pieces;
  for (std::size_t first = 0; first <= typed.size();)
  {
    const std::size_t last = std::min(typed.find(separator, first), typed.size());
    pieces.push_back(trimmed(typed.substr(first, last - first)));
    first = last + 1;
  }
  return pieces;
}

std::string join(const std::vector<std::string> &pieces, std::string_view separator)
{
  std::string result;
  for (std::size_t i = 0; i < pieces.size(); ++i)
    result.append(i == 0 ? "" : separator).append(pieces[i]);
  return result;
}

std::optional<double> to_number(std::string_view typed)
{
  if (typed.starts_with('+') && !typed.starts_with("+-"))
    typed.remove_prefix(1);
  double number = 0;
  const auto [end, failure] = std::from_chars(typed.data(), typed.data() + typed.size(), number);
  if (failure != std::errc() || end != typed.data() + typed.size() || !std::isfinite(number))
    return std::nullopt;
  return number;
}

std::string suggestion(std::string_view typed, std::vector<std::string> valid)
{
  if (valid.empty())
    return "None is valid here.";
  const std::string wanted = folded(typed.substr(0, 100));
  const auto distance = [&](const std::string &name) { return edit_distance(wanted, folded(name)); };
  std::stable_sort(valid.begin(), valid.end(),
                   [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
  const bool is_close = distance(valid.front()) <= 1 + wanted.size() / 3;
  constexpr std::size_t most = 16;
  const bool is_cut = valid.size() > most;
  valid.resize(std::min(valid.size(), most));
  std::transform(valid.begin(), valid.end(), valid.begin(), quote);
  return text(is_close ? "Did you mean " + valid.front() + "? " : "", "Valid here: ", join(valid),
              is_cut ? ", ..." : ".");
}

std::string decode(std::string_view bytes)
{
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF", no_break_space = "\xC2\xA0";
  const std::string utf8 = to_utf8(bytes);
  std::string result;
  result.reserve(utf8.size());
  for (std::string_view rest = utf8; !rest.empty();)
  {
    std::size_t length = 1;
    if (rest.starts_with(byte_order_mark))
      length = byte_order_mark.size();
    else if (rest.starts_with(no_break_space))
    {
      length = no_break_space.size();
      result += ' ';
    }
    else if (!rest.starts_with("\r\n"))
      result += rest[0] == '\r' ? '\n' : rest[0];
    rest.remove_prefix(length);
  }
  return result;
}

std::string read_bytes(const std::filesystem::path &file, std::uintmax_t limit)
{
  std::error_code failure;
  const std::uintmax_t size = std::filesystem::file_size(file, failure);
  if (failure)
    throw InputError(file.string(), ": cannot be read: ", failure.message(), '.');
  if (size > limit)
    throw InputError(file.string(), ": its ", size, " bytes are past the limit of ", limit,
                     " for this kind of file.");
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw InputError(file.string(), ": cannot be read. Check its permissions.");
  return bytes;
}
} // namespace splitwave
