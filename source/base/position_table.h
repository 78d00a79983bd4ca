#pragma once

#include <splitwave/base/position.h>

#include <filesystem>
#include <vector>

namespace splitwave
{
/// Points from a spreadsheet, in the order of its rows.
struct PositionTable
{
  std::vector<Position> positions;
  std::vector<std::string> names;   ///< Empty where a row has none.
  std::vector<std::string> origins; ///< As in "stations.csv, row 7", for messages.
};

/// Finds the header with x, y and in 3D z, and refuses whatever is ambiguous, and more than `most` rows.
PositionTable parse_positions(const std::string &bytes, const std::string &file, int dim, std::size_t most);
PositionTable read_positions(const std::filesystem::path &file, int dim, std::size_t most);
} // namespace splitwave
