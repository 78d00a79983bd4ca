// Madagascar's and SEPlib's files: a text of key=value pairs, of which `in` names the file with the samples.

#include "formats.h"

#include <splitwave/base/limits.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

namespace splitwave::grids
{
namespace
{
constexpr std::string_view end_of_header = "\f\f\4";

struct Header
{
  std::map<std::string, std::string> values;
  std::optional<std::uint64_t> data_start; ///< If the samples follow in the same file.

  /// Each program appends its own values, so the last one holds.
  explicit Header(const Input &input)
  {
    std::string typed = input.bytes(0, 1 << 20);
    if (const std::size_t end = typed.find(end_of_header); end != std::string::npos)
    {
      data_start = end + end_of_header.size();
      typed.resize(end);
    }
    std::string word;
    bool is_quoted = false;
    for (const char letter : typed.substr(0, typed.find('\0')) + '\n')
      if (letter == '"')
        is_quoted = !is_quoted;
      else if (letter != '\n' && (is_quoted || (letter != ' ' && letter != '\t' && letter != '\r')))
        word += letter;
      else
      {
        if (const std::size_t sign = word.find('='); sign != std::string::npos)
          values[word.substr(0, sign)] = word.substr(sign + 1);
        word.clear();
        is_quoted = false;
      }
  }

  std::string operator[](const std::string &key) const { return values.contains(key) ? values.at(key) : ""; }
};

double number_in(const Input &input, const Header &header, const std::string &key, double usual)
{
  const std::optional<double> number = header[key].empty() ? usual : to_number(header[key]);
  if (!number)
    input.refuse("in this RSF header, ", key, " is ", quote(header[key]), ", which is not a number.");
  return *number;
}

/// All but the values. Axis 1 is the fastest.
GridFile frame_of(const Input &input, const Header &header, int dim)
{
  GridFile grid;
  for (int k = 9; k >= 1; --k)
  {
    const double length = number_in(input, header, text('n', k), 1);
    if (length < 1 || length > limits::cells || length != std::floor(length))
      input.refuse("in this RSF header, n", k, " is ", length, ", which is not a count.");
    if (length == 1 && k > dim)
      continue;
    grid.shape.push_back(static_cast<std::size_t>(length));
    if (const double spacing = number_in(input, header, text('d', k), 0); spacing != 0)
      grid.axes.push_back({number_in(input, header, text('o', k), 0), spacing});
    if (const std::optional<int> axis = axis_named(header[text("label", k)]))
      grid.order.push_back(std::min(*axis, dim - 1));
  }
  if (grid.axes.size() != grid.shape.size())
    grid.axes.clear();
  const std::vector<int> all{0, 1, 2};
  if (grid.order.size() != grid.shape.size() ||
      !std::is_permutation(grid.order.begin(), grid.order.end(), all.begin(), all.begin() + dim))
    grid.order.clear();
  return grid;
}

/// Headers name their samples by an absolute path, which is stale once the two have been copied.
std::filesystem::path data_file(const Input &input, const Header &header)
{
  const std::filesystem::path folder = std::filesystem::path(input.name).parent_path(), named = header["in"];
  for (const std::filesystem::path &file : {folder / named, folder / named.filename()})
    if (std::error_code ignored; std::filesystem::is_regular_file(file, ignored))
      return file;
  input.refuse("this is an RSF header, and there is no file ", quote(header["in"]),
               " with its samples. Put that file beside it.");
}

std::vector<float> read_samples(const Input &data, std::uint64_t start, const Header &header,
                                const std::vector<std::size_t> &shape)
{
  using enum NumberType::Kind;
  static const std::map<std::string, NumberType> types{{"float", {ieee, 4}},   {"double", {ieee, 8}},
                                                       {"int", {integer, 4}},  {"short", {integer, 2}},
                                                       {"long", {integer, 8}}, {"uchar", {natural, 1}}};
  const std::string format = header["data_format"];
  if (format.empty() && start == 0)
    return read_raw(data, {.shape = shape}).values;
  if (format.starts_with("ascii_") && start == 0)
    return narrowed(data, read_table(data, size_of(shape)));
  const auto found = types.find(format.substr(format.find('_') + 1));
  if (found == types.end() || !(format.starts_with("native_") || format.starts_with("xdr_")))
    data.refuse("its RSF header has the data_format ", quote(format), ". Convert it to native_float.");
  const NumberType type{found->second.kind, found->second.size, format.starts_with("xdr_")};
  if (static_cast<double>(data.size - start) != size_of(shape) * static_cast<double>(type.size))
    data.refuse("its samples have a size of ", data.size - start, " bytes, but its RSF header asks for ",
                describe_shape(shape), " of ", type.size, " bytes each. Is it truncated?");
  std::vector<float> values = data.allocate((data.size - start) / type.size);
  data.read(start, type, values);
  return values;
}
} // namespace

bool is_rsf(const Input &input)
{
  const Header header(input);
  return !header["n1"].empty() && (!header["in"].empty() || header.data_start);
}

GridFile read_rsf(const Input &input, const GridRequest &request)
{
  if (!is_rsf(input))
    input.refuse("this is not an RSF header, which has n1= and in=.");
  const Header header(input);
  GridFile grid = frame_of(input, header, request.dim);
  if (header.data_start && (header["in"] == "stdin" || header["in"].empty()))
    grid.values = read_samples(input, *header.data_start, header, grid.shape);
  else
  {
    const std::filesystem::path file = data_file(input, header);
    std::ifstream stream(file, std::ios::binary);
    grid.values = read_samples(Input(stream, file), 0, header, grid.shape);
  }
  if (static_cast<double>(grid.values.size()) != size_of(grid.shape))
    input.refuse("this RSF header asks for ", describe_shape(grid.shape), " samples, but there are ",
                 grid.values.size(), '.');
  return grid;
}
} // namespace splitwave::grids
