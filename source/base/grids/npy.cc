#include "formats.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

#include <cmath>
#include <map>

namespace splitwave::grids
{
namespace
{
/// What follows a key in the header, which is a Python dictionary.
std::string after_key(const std::string &header, const std::string &key)
{
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string::npos ? "" : trimmed(header.substr(colon + 1));
}

NumberType type_in(const Input &input, const std::string &header)
{
  const std::string rest = after_key(header, "descr");
  if (!rest.starts_with('\'') && !rest.starts_with('"'))
    input.refuse("the array does not hold plain numbers. Save one of its fields as float32 or float64.");
  const std::string typed = rest.substr(1, rest.find(rest[0], 1) - 1);
  const std::string code = typed.substr(std::min(typed.find_first_not_of("<>=|"), typed.size()));
  static const std::map<char, std::pair<NumberType::Kind, std::string>> sizes_by_letter{
      {'f', {NumberType::ieee, "248"}},
      {'i', {NumberType::integer, "1248"}},
      {'u', {NumberType::natural, "1248"}}};
  const auto found = code.size() == 2 ? sizes_by_letter.find(code[0]) : sizes_by_letter.end();
  if (found == sizes_by_letter.end() || found->second.second.find(code[1]) == std::string::npos)
    input.refuse("the array's type is ", quote(typed), ". Save it as float32 or float64.");
  return {found->second.first, static_cast<std::size_t>(code[1] - '0'), typed[0] == '>'};
}

std::vector<std::size_t> shape_in(const Input &input, const std::string &header)
{
  const std::string rest = after_key(header, "shape");
  std::vector<std::size_t> shape;
  for (std::string piece : split(rest.starts_with('(') ? rest.substr(1, rest.find(')') - 1) : "", ','))
  {
    if (piece.ends_with('L')) // Python 2's long integers
      piece.pop_back();
    const double length = to_number(piece).value_or(0);
    if (length >= 1 && length <= limits::data_bytes && length == std::floor(length))
      shape.push_back(static_cast<std::size_t>(length));
    else if (!piece.empty())
      input.refuse("the array has an axis of length ", quote(piece), '.');
  }
  if (shape.empty())
    input.refuse("the array has no axes.");
  return shape;
}

std::vector<float> from_fortran_order(const Input &input, const GridFile &grid)
{
  input.require_room(2 * sizeof(float) * size_of(grid.shape));
  std::vector<float> values(grid.values.size());
  for (std::size_t k = 0; k < values.size(); ++k)
  {
    std::size_t stored = 0, rest = k;
    for (auto length = grid.shape.rbegin(); length != grid.shape.rend(); rest /= *length++)
      stored = stored * *length + rest % *length;
    values[k] = grid.values[stored];
  }
  return values;
}
} // namespace

bool is_npy(const Input &input)
{
  return input.bytes(0, 6) == "\x93NUMPY";
}

GridFile read_npy(const Input &input)
{
  if (input.size < 12 || !is_npy(input))
    input.refuse("this is not a NumPy .npy file. Write it with numpy.save.");
  const NumberType length_type{NumberType::natural, input.bytes(6, 1)[0] == 1 ? 2U : 4U};
  const auto header_size = static_cast<std::uint64_t>(input.number(8, length_type));
  const std::string header = input.bytes(8 + length_type.size, header_size);
  const std::uint64_t start = 8 + length_type.size + header_size;

  const NumberType type = type_in(input, header);
  GridFile grid{{}, shape_in(input, header)};
  const double end = static_cast<double>(start) + size_of(grid.shape) * static_cast<double>(type.size);
  const bool has_more = end < static_cast<double>(input.size);
  if (has_more && input.bytes(static_cast<std::uint64_t>(end), 6) == input.bytes(0, 6))
    log::warning(input.name, ": the file holds several arrays, and the first is taken.");
  else if (end != static_cast<double>(input.size))
    input.refuse("its size, ", input.size,
                 " bytes, does not match the shape in its header. Is it truncated?");

  grid.values = input.allocate(static_cast<std::size_t>(size_of(grid.shape)));
  input.read(start, type, grid.values);
  if (after_key(header, "fortran_order").starts_with("True"))
    grid.values = from_fortran_order(input, grid);
  if (grid.shape.size() == 1)
    grid.shape.clear();
  return grid;
}
} // namespace splitwave::grids
