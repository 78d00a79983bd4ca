#include "input.h"

#include <splitwave/base/memory.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace splitwave::grids
{
namespace
{
double from_half(std::uint64_t bits)
{
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  const double magnitude = exponent == 31  ? (fraction == 0 ? HUGE_VAL : NAN)
                           : exponent == 0 ? std::ldexp(fraction, -24)
                                           : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15 != 0 ? -magnitude : magnitude;
}

/// A sign, a power of 16 in excess of 64, and a fraction of 24 bits.
double from_ibm(std::uint64_t bits)
{
  const double magnitude =
      std::ldexp(static_cast<double>(bits & 0xFFFFFF), 4 * (static_cast<int>(bits >> 24 & 127) - 64) - 24);
  return bits >> 31 != 0 ? -magnitude : magnitude;
}
} // namespace

double NumberType::decode(const char *bytes) const
{
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < size; ++k)
    bits = bits << 8 | static_cast<unsigned char>(bytes[is_big_endian ? k : size - 1 - k]);
  if (kind == ieee)
    return size == 4   ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
           : size == 8 ? std::bit_cast<double>(bits)
                       : from_half(bits);
  if (kind == ibm)
    return from_ibm(bits);
  const std::size_t unused = 64 - 8 * size;
  return kind == natural ? static_cast<double>(bits)
                         : static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
}

Input::Input(std::istream &stream, std::string name) : name(std::move(name)), stream(stream)
{
  if (!stream.seekg(0, std::ios::end))
    refuse("cannot be read. Check its name and its permissions.");
  size = static_cast<std::uint64_t>(stream.tellg());
}

std::string Input::bytes(std::uint64_t offset, std::uint64_t count) const
{
  if (offset >= size)
    return {};
  std::string piece(std::min(count, size - offset), '\0');
  if (!stream.seekg(static_cast<std::streamoff>(offset)).read(piece.data(), std::ssize(piece)))
    refuse("cannot be read to its end.");
  return piece;
}

double Input::number(std::uint64_t offset, NumberType type) const
{
  const std::string piece = bytes(offset, type.size);
  return piece.size() == type.size ? type.decode(piece.data()) : 0;
}

void Input::read(std::uint64_t offset, NumberType type, std::span<float> values) const
{
  constexpr std::size_t at_once = 1 << 16;
  for (std::size_t first = 0; first < values.size(); first += at_once)
  {
    const std::size_t count = std::min(at_once, values.size() - first);
    const std::string piece = bytes(offset + first * type.size, count * type.size);
    if (piece.size() < count * type.size)
      refuse("the file is truncated.");
    for (std::size_t k = 0; k < count; ++k)
      values[first + k] = narrowed(type.decode(&piece[k * type.size]));
  }
}

std::vector<float> Input::allocate(std::size_t count) const
{
  require_room(static_cast<double>(count * sizeof(float)));
  return std::vector<float>(count);
}

void Input::require_room(double n_bytes) const
{
  try
  {
    require_memory(n_bytes, name);
  }
  catch (const InputError &) // Its advice is about the mesh, which is not at fault.
  {
    refuse_for_memory(n_bytes);
  }
}

void Input::refuse_for_memory(double n_bytes) const
{
  refuse("this grid needs about ", describe_bytes(n_bytes),
         " of memory on every rank, which is more than a rank has left. Crop it to the mesh or thin it out, "
         "or give each rank more memory.");
}

float narrowed(double number)
{
  return static_cast<float>(std::abs(number) > std::numeric_limits<float>::max() ? number * HUGE_VAL
                                                                                 : number);
}

double size_of(const std::vector<std::size_t> &shape)
{
  double count = shape.empty() ? 0 : 1;
  for (const std::size_t length : shape)
    count *= static_cast<double>(length);
  return count;
}

std::string describe_shape(const std::vector<std::size_t> &shape)
{
  std::vector<std::string> lengths(shape.size());
  std::transform(shape.begin(), shape.end(), lengths.begin(),
                 [](std::size_t length) { return text(length); });
  return join(lengths, " x ");
}
} // namespace splitwave::grids
