#pragma once

#include <cstdint>

namespace splitwave::local
{
/// What local stepping does to a cell.
struct Treatment
{
  enum Kind : std::uint8_t
  {
    none,
    rim, ///< It has a face on a treated cell, and so feels the filter.
    chebyshev,
    implicit
  };

  bool is_treated() const { return kind > rim; }

  Kind kind = none;
  int degree = 0; ///< Of a Chebyshev filter.
};
} // namespace splitwave::local
