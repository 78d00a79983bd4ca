#pragma once

#include <splitwave/base/position.h>

#include <memory>
#include <string>

namespace splitwave
{
/// A user's formula in x, y, z and t. Bad syntax and values that are not finite are InputErrors.
class Formula
{
public:
  /// Zero everywhere.
  Formula() = default;

  /// `place` starts each message: the file, the line, the parameter and its value.
  Formula(const std::string &expression, const std::string &place);

  double operator()(const Position &x, double t = 0) const;

  /// The value, which must be above zero.
  double positive(const Position &x) const;

  bool depends_on_time() const;
  bool depends_on_space() const;

private:
  struct Parser;
  std::shared_ptr<Parser> parser;
};
} // namespace splitwave
