#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splitwave
{
/// The coordinates that a file gives to the samples along one of its axes.
struct GridAxis
{
  double origin = 0;
  double spacing = 1;
};

/// The samples of a gridded file, in the order in which it holds them.
/// They are any numbers, and NaN where the file has none: what they may be is for the caller to check.
struct GridFile
{
  std::vector<float> values;
  std::vector<std::size_t> shape; ///< The slowest axis first. Empty if the file does not say.
  std::vector<GridAxis> axes{};   ///< One for each of `shape`, or none.
  std::vector<int> order{};       ///< Which of x, y and z each of `shape` is, or none.
};

/// What the case knows of a file.
struct GridRequest
{
  std::string format = "auto";        ///< Or raw, npy, segy, su, rsf or text.
  int dim = 2;                        ///< From 1 to 3.
  std::vector<std::size_t> shape{};   ///< The slowest axis first. Empty if the case does not say.
  std::vector<std::string> columns{}; ///< Names in lower case, to pick one of several quantities by.
};

/// doc/grids.md gives the formats, and how `auto` tells them apart.
GridFile read_grid(const std::filesystem::path &file, const GridRequest &request);

/// As `read_grid`, for a case that knows the format at most.
GridFile read_grid_file(const std::filesystem::path &file, const std::string &format);

/// A NumPy array of floats or integers. One in Fortran order is rearranged, so that its axes keep their
/// places.
GridFile parse_npy(const std::string &bytes, const std::string &file);
} // namespace splitwave
