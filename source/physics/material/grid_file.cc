#include <splitwave/physics/material/grid_file.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/table.h>

#include <segyio/segy.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <fstream>
#include <limits>
#include <map>
#include <memory>

namespace splitwave
{
namespace
{
constexpr std::string_view npy_magic = "\x93NUMPY";

template <class Number>
float sample_at(const char *bytes, bool is_swapped)
{
  std::array<char, sizeof(Number)> ordered{};
  std::copy_n(bytes, ordered.size(), ordered.begin());
  if (is_swapped)
    std::reverse(ordered.begin(), ordered.end());
  Number number{};
  std::memcpy(&number, ordered.data(), sizeof(number));
  return static_cast<float>(number);
}

using SampleReader = float (*)(const char *, bool);

/// The text between `opening` and `closing` that follows a key of the header's dictionary.
std::string npy_field(const std::string &header, const std::string &key, char opening, char closing)
{
  const std::size_t first = header.find(opening, header.find(':', header.find(key)));
  if (first == std::string::npos)
    return {};
  return header.substr(first + 1, header.find(closing, first + 1) - first - 1);
}

GridFile read_raw(const std::filesystem::path &file)
{
  const std::string bytes = read_bytes(file, limits::data_bytes);
  if (bytes.size() % sizeof(float) != 0)
    throw InputError(file.string(), ": its size, ", bytes.size(),
                     " bytes, is no whole number of float32 values.");
  GridFile grid{std::vector<float>(bytes.size() / sizeof(float)), {}};
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char *>(grid.values.data()));
  return grid;
}

GridFile read_text(const std::filesystem::path &file)
{
  const Table table = parse_table(read_bytes(file, limits::data_bytes), file);
  GridFile grid{{table.values.begin(), table.values.end()}, {}};
  if (table.lines.size() > 1 && table.n_columns > 1)
    grid.shape = {table.lines.size(), table.n_columns};
  return grid;
}

GridFile read_segy(const std::filesystem::path &file)
{
  const auto require = [&](bool is_fine, const char *fault)
  {
    if (!is_fine)
      throw InputError(file.string(), ": cannot be read as big-endian SEG-Y: ", fault, '.');
  };
  const std::unique_ptr<segy_file, int (*)(segy_file *)> segy(segy_open(file.c_str(), "rb"), segy_close);
  std::array<char, SEGY_BINARY_HEADER_SIZE> header{};
  require(segy && segy_binheader(segy.get(), header.data()) == SEGY_OK,
          "its headers are missing or truncated");
  const int format = segy_format(header.data()), n_samples = segy_samples(header.data());
  require(format == SEGY_IBM_FLOAT_4_BYTE || format == SEGY_IEEE_FLOAT_4_BYTE,
          "its samples are not IBM or IEEE floats");
  const long start = segy_trace0(header.data());
  const int trace_bytes = segy_trsize(format, n_samples);
  int n_traces = 0;
  require(n_samples > 0 && start > 0 && segy_traces(segy.get(), &n_traces, start, trace_bytes) == SEGY_OK &&
              n_traces > 0,
          "its size is no whole number of traces");

  GridFile grid{{}, {static_cast<std::size_t>(n_traces), static_cast<std::size_t>(n_samples)}};
  grid.values.resize(grid.shape[0] * grid.shape[1]);
  for (int trace = 0; trace < n_traces; ++trace)
    require(segy_readtrace(segy.get(), trace, &grid.values[trace * grid.shape[1]], start, trace_bytes) ==
                SEGY_OK,
            "a trace is truncated");
  segy_to_native(format, std::ssize(grid.values), grid.values.data());
  return grid;
}

std::string guess_format(const std::filesystem::path &file)
{
  std::string start(npy_magic.size(), '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  const std::string extension = folded(file.extension().string());
  if (start == npy_magic || extension == ".npy")
    return "npy";
  if (extension == ".sgy" || extension == ".segy")
    return "segy";
  return extension == ".txt" || extension == ".csv" || extension == ".tsv" || extension == ".asc" ? "text"
                                                                                                  : "raw";
}
} // namespace

GridFile parse_npy(const std::string &bytes, const std::string &file)
{
  if (bytes.size() < 12 || !bytes.starts_with(npy_magic))
    throw InputError(file, ": this is not a NumPy .npy file. Write it with numpy.save.");
  const std::size_t header_start = bytes[6] == 1 ? 10 : 12;
  std::size_t header_size = 0;
  std::memcpy(&header_size, &bytes[8], header_start - 8);
  const std::string header = bytes.substr(header_start, header_size);

  static const std::map<std::string, SampleReader> readers{
      {"f4", sample_at<float>},        {"f8", sample_at<double>},       {"i2", sample_at<std::int16_t>},
      {"i4", sample_at<std::int32_t>}, {"i8", sample_at<std::int64_t>}, {"u2", sample_at<std::uint16_t>}};
  const std::string type = npy_field(header, "descr", '\'', '\'');
  const auto reader = readers.find(type.empty() ? type : type.substr(1));
  if (reader == readers.end())
    throw InputError(file, ": the array's type is ", quote(type), ". Save it as float32 or float64.");
  const std::size_t sample_size = type[2] - '0', data_start = header_start + header_size;

  GridFile grid;
  double n_values = 1;
  for (const std::string &piece : split(npy_field(header, "shape", '(', ')'), ','))
    if (const double length = to_number(piece).value_or(0); length >= 1 && length <= limits::cells)
      n_values *= static_cast<double>(grid.shape.emplace_back(length));
  if (grid.shape.empty() || static_cast<double>(data_start) + n_values * static_cast<double>(sample_size) !=
                                static_cast<double>(bytes.size()))
    throw InputError(file, ": its size, ", bytes.size(),
                     " bytes, does not match the shape in its header. Is it truncated?");

  const bool is_fortran = trimmed(npy_field(header, "fortran_order", ':', ',')) == "True";
  grid.values.resize(static_cast<std::size_t>(n_values));
  for (std::size_t k = 0; k < grid.values.size(); ++k)
  {
    std::size_t stored = is_fortran ? 0 : k, rest = k;
    for (auto length = grid.shape.rbegin(); is_fortran && length != grid.shape.rend(); rest /= *length++)
      stored = stored * *length + rest % *length;
    grid.values[k] = reader->second(&bytes[data_start + stored * sample_size], type[0] == '>');
  }
  if (grid.shape.size() == 1)
    grid.shape.clear();
  return grid;
}

GridFile read_grid_file(const std::filesystem::path &file, const std::string &format)
{
  const std::string known = format == "auto" ? guess_format(file) : format;
  if (known == "npy")
    return parse_npy(read_bytes(file, limits::data_bytes), file);
  if (known == "segy")
    return read_segy(file);
  return known == "text" ? read_text(file) : read_raw(file);
}
} // namespace splitwave
