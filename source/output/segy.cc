#include <splitwave/output/segy.h>

#include <splitwave/base/errors.h>

#include <segyio/segy.h>

#include <algorithm>
#include <fstream>
#include <memory>

namespace splitwave
{
namespace
{
/// The interval and the count of samples are 16-bit numbers, which many readers take as signed.
constexpr int largest_short = 32767;

double n_samples(double end, double microseconds)
{
  return std::floor(1e6 * end / microseconds + 1e-6) + 1;
}

/// The times, and then each receiver's values.
std::vector<std::vector<double>> read_columns(const std::filesystem::path &csv, std::size_t n_columns)
{
  std::vector<std::vector<double>> columns(n_columns);
  std::ifstream stream(csv);
  std::string line;
  for (std::getline(stream, line); std::getline(stream, line);)
  {
    const std::vector<std::string> fields = split(line, ',');
    for (std::size_t k = 0; k < n_columns; ++k)
      columns[k].push_back(to_number(fields.at(k)).value_or(0));
  }
  return columns;
}

double interpolate(const std::vector<double> &times, const std::vector<double> &values, double t)
{
  const long n_points = std::min(4L, std::ssize(times));
  const long first = std::clamp(std::upper_bound(times.begin(), times.end(), t) - times.begin() - 2, 0L,
                                std::ssize(times) - n_points);
  double sum = 0;
  for (long k = first; k < first + n_points; ++k)
  {
    double weight = 1;
    for (long j = first; j < first + n_points; ++j)
      weight *= j == k ? 1 : (t - times[j]) / (times[k] - times[j]);
    sum += weight * values[k];
  }
  return sum;
}

std::string text_header()
{
  const std::array<std::string, 4> lines{
      "SYNTHETIC TRACES FROM SPLITWAVE, IN THE ORDER OF RECEIVERS.CSV", "SAMPLES: IEEE FLOAT, FROM T = 0",
      "X AND IN 3D Y: BYTES 73-80 SOURCE, 81-88 RECEIVER, SCALAR AT 71",
      "LAST AXIS AS ELEVATION: BYTES 45 SOURCE, 41 RECEIVER, SCALAR AT 69"};
  std::string header;
  for (std::size_t k = 0; k < 40; ++k)
  {
    header += text('C', k < 9 ? " " : "", k + 1, ' ',
                   k < lines.size() ? lines[k]
                   : k == 39        ? "END TEXTUAL HEADER"
                                    : "");
    header.resize(80 * (k + 1), ' ');
  }
  return header;
}

std::array<char, SEGY_TRACE_HEADER_SIZE> trace_header(const Survey &survey, int trace, int count,
                                                      double units)
{
  std::array<char, SEGY_TRACE_HEADER_SIZE> header{};
  const Position &receiver = survey.receivers[trace], &source = survey.source;
  const double scalar = units >= 1 ? -units : 1 / units, across = survey.dim == 3 ? units : 0;
  const std::initializer_list<std::pair<int, double>> fields{
      {SEGY_TR_SEQ_LINE, trace + 1},
      {SEGY_TR_SEQ_FILE, trace + 1},
      {SEGY_TR_FIELD_RECORD, 1},
      {SEGY_TR_NUMBER_ORIG_FIELD, trace + 1},
      {SEGY_TR_TRACE_ID, 1},
      {SEGY_TR_OFFSET, survey.dim == 2 ? receiver[0] - source[0]
                                       : std::hypot(receiver[0] - source[0], receiver[1] - source[1])},
      {SEGY_TR_RECV_GROUP_ELEV, units * receiver[survey.dim - 1]},
      {SEGY_TR_SOURCE_SURF_ELEV, units * source[survey.dim - 1]},
      {SEGY_TR_ELEV_SCALAR, scalar},
      {SEGY_TR_SOURCE_GROUP_SCALAR, scalar},
      {SEGY_TR_SOURCE_X, units * source[0]},
      {SEGY_TR_SOURCE_Y, across * source[1]},
      {SEGY_TR_GROUP_X, units * receiver[0]},
      {SEGY_TR_GROUP_Y, across * receiver[1]},
      {SEGY_TR_COORD_UNITS, 1},
      {SEGY_TR_SAMPLE_COUNT, count},
      {SEGY_TR_SAMPLE_INTER, survey.microseconds}};
  for (const auto &[field, value] : fields)
    segy_set_field(header.data(), field, static_cast<std::int32_t>(std::lround(value)));
  return header;
}
} // namespace

int segy_interval(std::optional<double> asked, double step, double end, const std::string &place)
{
  double microseconds = asked ? 1e6 * *asked : std::max(1.0, std::floor(1e6 * step + 1e-6));
  if (std::abs(microseconds - std::round(microseconds)) > 1e-6 || microseconds < 0.5)
    throw InputError(place, ": SEG-Y counts in whole microseconds.");
  microseconds = std::round(microseconds);
  if (!asked)
    microseconds = std::min<double>(largest_short,
                                    microseconds * std::ceil(n_samples(end, microseconds) / largest_short));
  if (microseconds > largest_short || n_samples(end, microseconds) > largest_short ||
      n_samples(end, microseconds) < 2)
    throw InputError(place, ": SEG-Y holds 2 to ", largest_short, " samples, at most ", largest_short,
                     " microseconds apart. This run needs ", n_samples(end, microseconds), ", ", microseconds,
                     " apart.");
  return static_cast<int>(microseconds);
}

void write_segy(const std::filesystem::path &csv, const Survey &survey, const std::filesystem::path &file)
{
  const auto require = [&](bool has_worked)
  {
    if (!has_worked)
      throw Error(file.string(), ": cannot be written. Is the disk full?");
  };
  const std::vector<std::vector<double>> columns = read_columns(csv, survey.receivers.size() + 1);
  const int count = static_cast<int>(n_samples(columns[0].back(), survey.microseconds));
  const int n_traces = static_cast<int>(survey.receivers.size()),
            trace_bytes = segy_trsize(SEGY_IEEE_FLOAT_4_BYTE, count);

  // Coordinates are whole numbers with a common power of ten.
  double farthest = norm(survey.source), units = 1e4;
  for (const Position &receiver : survey.receivers)
    farthest = std::max(farthest, norm(receiver));
  while (farthest * units > 2e9)
    units /= 10;

  std::array<char, SEGY_BINARY_HEADER_SIZE> header{};
  for (const auto &[field, value] :
       std::initializer_list<std::pair<int, int>>{{SEGY_BIN_TRACES, std::min(n_traces, largest_short)},
                                                  {SEGY_BIN_INTERVAL, survey.microseconds},
                                                  {SEGY_BIN_SAMPLES, count},
                                                  {SEGY_BIN_FORMAT, SEGY_IEEE_FLOAT_4_BYTE},
                                                  {SEGY_BIN_MEASUREMENT_SYSTEM, 1},
                                                  {SEGY_BIN_SEGY_REVISION, 0x0100},
                                                  {SEGY_BIN_TRACE_FLAG, 1}})
    segy_set_bfield(header.data(), field, value);
  const long start = segy_trace0(header.data());

  const std::unique_ptr<segy_file, int (*)(segy_file *)> segy(segy_open(file.c_str(), "w+b"), segy_close);
  require(segy && segy_write_textheader(segy.get(), 0, text_header().c_str()) == SEGY_OK &&
          segy_write_binheader(segy.get(), header.data()) == SEGY_OK);
  std::vector<float> samples(count);
  for (int trace = 0; trace < n_traces; ++trace)
  {
    for (int k = 0; k < count; ++k)
      samples[k] =
          static_cast<float>(interpolate(columns[0], columns[trace + 1], 1e-6 * survey.microseconds * k));
    segy_from_native(SEGY_IEEE_FLOAT_4_BYTE, count, samples.data());
    require(segy_write_traceheader(segy.get(), trace, trace_header(survey, trace, count, units).data(), start,
                                   trace_bytes) == SEGY_OK &&
            segy_writetrace(segy.get(), trace, samples.data(), start, trace_bytes) == SEGY_OK);
  }
  require(segy_flush(segy.get(), false) == SEGY_OK);
}
} // namespace splitwave
