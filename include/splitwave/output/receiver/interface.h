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

  /// A name for each point's column, in place of those. An empty one keeps its usual name.
  virtual std::vector<std::string> column_names() const { return {}; }

  /// Where each point was typed, such as a table's row, for messages about it.
  virtual std::vector<std::string> point_origins() const { return {}; }
};
} // namespace splitwave
