#pragma once

#include <splitwave/base/errors.h>

#include <istream>
#include <span>

namespace splitwave::grids
{
/// How a binary file spells a number.
struct NumberType
{
  enum Kind
  {
    ieee,
    ibm,
    integer,
    natural
  };

  Kind kind = ieee;
  std::size_t size = 4;
  bool is_big_endian = false;

  double decode(const char *bytes) const;
};

/// The bytes of a file, read piece by piece, so that a large model is in memory only once.
class Input
{
public:
  Input(std::istream &stream, std::string name);

  /// Fewer bytes at the end of the file.
  std::string bytes(std::uint64_t offset, std::uint64_t count) const;

  double number(std::uint64_t offset, NumberType type) const;
  void read(std::uint64_t offset, NumberType type, std::span<float> values) const;

  /// Room for so many samples, or a refusal if this rank lacks the memory.
  std::vector<float> allocate(std::size_t count) const;
  void require_room(double n_bytes) const;
  [[noreturn]] void refuse_for_memory(double n_bytes) const;

  template <class... Parts>
  [[noreturn]] void refuse(const Parts &...reason) const
  {
    throw InputError(name, ": ", reason...);
  }

  std::string name;
  std::uint64_t size = 0;

private:
  std::istream &stream;
};

/// The nearest float, which is infinite for a number past their range.
float narrowed(double number);

/// The count of samples, as a double since it may overflow. Zero for an empty shape.
double size_of(const std::vector<std::size_t> &shape);

/// "3 x 4".
std::string describe_shape(const std::vector<std::size_t> &shape);
} // namespace splitwave::grids
