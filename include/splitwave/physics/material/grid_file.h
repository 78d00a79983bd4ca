#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace splitwave
{
/// The samples of a gridded file, in the order in which it holds them.
struct GridFile
{
  std::vector<float> values;
  std::vector<std::size_t> shape; ///< The slowest axis first. Empty if the file does not say.
};

/// `format` is raw, npy, segy or text; or auto, to go by the content and the name.
GridFile read_grid_file(const std::filesystem::path &file, const std::string &format);

/// A NumPy array of floats or integers. One in Fortran order is rearranged, so that its axes keep their
/// places.
GridFile parse_npy(const std::string &bytes, const std::string &file);
} // namespace splitwave
