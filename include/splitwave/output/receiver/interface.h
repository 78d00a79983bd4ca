#pragma once

#include <splitwave/base/plugin.h>
#include <splitwave/base/position.h>

namespace splitwave
{
/// Points at which u is recorded in every step.
class Receiver : public Plugin
{
public:
  static constexpr const char *kind = "Receiver";

  /// One point gives the column NAME, and several give NAME_0, NAME_1 and so on.
  virtual std::vector<Position> points() const = 0;
};
} // namespace splitwave
