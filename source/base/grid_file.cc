#include <splitwave/base/grid_file.h>

#include "grids/formats.h"

#include <splitwave/base/limits.h>

#include <fstream>
#include <map>

namespace splitwave
{
namespace
{
using grids::Input;

/// Files that are often taken for a grid, by how they begin.
void refuse_foreign(const Input &input)
{
  using namespace std::string_view_literals;
  constexpr const char *convert = "Save the array with numpy.save", *unpack = "Unpack it first";
  static const std::vector<std::tuple<std::string_view, const char *, const char *>> kinds{
      {"PK\3\4", "a zip archive, as .npz and .xlsx files are", "Save the array with numpy.save, or as CSV"},
      {"\x1F\x8B\x08", "compressed with gzip", unpack},
      {"BZh9", "compressed with bzip2", unpack},
      {"\3757zXZ", "compressed with xz", unpack},
      {"\x89HDF", "HDF5 or NetCDF", convert},
      {"CDF\1", "NetCDF", convert},
      {"CDF\2", "NetCDF", convert},
      {"MATLAB", "a MATLAB file", convert},
      {"II*\0"sv, "a TIFF image", "Export it as an ESRI ASCII grid"},
      {"MM\0*"sv, "a TIFF image", "Export it as an ESRI ASCII grid"},
      {"\x89PNG", "a PNG image", convert},
      {"DSAA", "a Surfer grid", "Export it as rows of x, y and the value"},
      {"DSBB", "a Surfer grid", "Export it as rows of x, y and the value"},
      {"DSRB", "a Surfer grid", "Export it as rows of x, y and the value"},
      {"version https://git-lfs", "a pointer of Git LFS", "Fetch the data with `git lfs pull`"},
      {"<!DOCTYPE", "a web page", "Download the data again"}};
  const std::string start = input.bytes(0, 32);
  for (const auto &[magic, kind, remedy] : kinds)
    if (start.starts_with(magic))
      input.refuse("this file is ", kind, ", which is not read as a grid. ", remedy, '.');
}

std::string format_of(const Input &input, const GridRequest &request)
{
  if (grids::is_npy(input))
    return "npy";
  if (grids::is_rsf(input))
    return "rsf";
  // Bare floats may begin with any bytes, so their size speaks before the weaker signs do.
  const bool has_raw_size = static_cast<double>(input.size) == sizeof(float) * grids::size_of(request.shape);
  if (!has_raw_size)
    refuse_foreign(input);
  if (grids::is_text(input))
    return "text";
  if (grids::is_segy(input))
    return "segy";
  if (has_raw_size)
    return "raw";
  if (grids::is_su(input))
    return "su";

  // A damaged file gets the message of the format that its name promises.
  static const std::map<std::string, std::string> promised{
      {".npy", "npy"},  {".sgy", "segy"}, {".segy", "segy"}, {".su", "su"},
      {".txt", "text"}, {".csv", "text"}, {".tsv", "text"},  {".asc", "text"}};
  const auto named = promised.find(folded(std::filesystem::path(input.name).extension().string()));
  return named == promised.end() ? "raw" : named->second;
}

GridFile read_as(const std::string &format, const Input &input, const GridRequest &request)
{
  if (format == "npy")
    return grids::read_npy(input);
  if (format == "segy")
    return grids::read_segy(input);
  if (format == "su")
    return grids::read_su(input);
  if (format == "rsf")
    return grids::read_rsf(input, request);
  return format == "text" ? grids::read_text(input, request) : grids::read_raw(input, request);
}
} // namespace

GridFile read_grid(const std::filesystem::path &file, const GridRequest &request)
{
  std::ifstream stream(file, std::ios::binary);
  const Input input(stream, file);
  if (input.size == 0)
    input.refuse("the file is empty.");
  if (input.size > limits::data_bytes)
    input.refuse("its ", input.size, " bytes are past the limit of ", limits::data_bytes, '.');
  try
  {
    return read_as(request.format == "auto" ? format_of(input, request) : request.format, input, request);
  }
  catch (const std::bad_alloc &) // The estimates leave out what the rank holds already.
  {
    input.refuse_for_memory(static_cast<double>(input.size));
  }
}

GridFile read_grid_file(const std::filesystem::path &file, const std::string &format)
{
  return read_grid(file, {format});
}

GridFile parse_npy(const std::string &bytes, const std::string &file)
{
  std::istringstream stream(bytes);
  return grids::read_npy(Input(stream, file));
}
} // namespace splitwave
