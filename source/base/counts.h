#pragma once

#include <splitwave/base/errors.h>

#include <limits>

namespace splitwave
{
/// The count in a library's own integer type, or an InputError if it does not fit.
template <class Integer = int>
Integer counted_in(std::int64_t count, const char *things, const char *library, const char *remedy)
{
  if (constexpr Integer most = std::numeric_limits<Integer>::max(); count > most)
    throw InputError("There are ", count, ' ', things, ", and ", library, " counts only to ", most, ". ",
                     remedy);
  return static_cast<Integer>(count);
}
} // namespace splitwave
