#include "segy_writer.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>

#include <algorithm>
#include <bit>

namespace splitwave
{
namespace
{
constexpr double largest_long = 2147483647;

/// Big-endian, at a byte that is numbered from 1 as in the standard.
void put_bits(std::string &bytes, std::size_t byte, int size, std::uint64_t bits)
{
  for (int k = 0; k < size; ++k)
    bytes[byte - 1 + k] = static_cast<char>(bits >> 8 * (size - 1 - k));
}

struct Field
{
  int byte;
  int size;
  double value;
};

void put(std::string &header, int first_byte, std::initializer_list<Field> fields)
{
  for (const auto &[byte, size, value] : fields)
    put_bits(header, byte - first_byte + 1, size,
             std::llround(std::clamp(value, -largest_long, largest_long)));
}

/// For capitals, digits and a few signs.
char to_ebcdic(char letter)
{
  static const std::initializer_list<std::pair<std::string_view, int>> runs{
      {"ABCDEFGHI", 0xC1}, {"JKLMNOPQR", 0xD1}, {"STUVWXYZ", 0xE2}, {"0123456789", 0xF0}, {".<(+", 0x4B},
      {"-/", 0x60},        {",%_", 0x6B},       {":#@'=", 0x7A},    {"e", 0xC5}};
  for (const auto &[letters, first] : runs)
    if (const std::size_t at = letters.find(letter); at != std::string_view::npos)
      return static_cast<char>(first + at);
  return 0x40;
}

/// The finest power of ten that the standard allows and that keeps a coordinate within 32 bits.
double steps_for(double reach)
{
  int power = 4;
  while (power > -4 && reach * std::pow(10, power) > 2e9)
    --power;
  return std::pow(10, power);
}

/// A negative scalar divides.
double scalar_of(double steps)
{
  return steps >= 1 ? -steps : 1 / steps;
}

/// What a 16-bit count of samples holds. Zero sends a reader to the long field of revision 2.
double short_count(int n_samples)
{
  return n_samples <= 0xFFFF ? n_samples : 0;
}
} // namespace

bool SegySampling::has_short_interval() const
{
  return microseconds == std::round(microseconds) && microseconds >= 1 && microseconds <= largest_short;
}

SegyWriter::SegyWriter(const std::filesystem::path &path, int dim, const SegySampling &sampling,
                       std::vector<SegyTrace> traces)
    : file(path, File::Mode::create), dim(dim), sampling(sampling), traces(std::move(traces))
{
  const std::string name = path.filename();
  if (!sampling.has_short_interval())
  {
    time_unit =
        std::pow(1000, std::ceil(std::log10(sampling.microseconds / SegySampling::largest_short) / 3));
    log::warning(name, ": its samples are ", 1e-6 * sampling.microseconds,
                 " s apart, which only revision 2 of ", "SEG-Y can say. Readers of revision 1 will show ",
                 std::round(sampling.microseconds / time_unit), " microseconds.");
  }
  if (sampling.n_samples > SegySampling::largest_short)
    log::warning(name, ": its traces have ", sampling.n_samples, " samples, so it needs a reader of SEG-Y's ",
                 "revision 2. Set a longer SEG-Y interval for one of revision 1.");

  choose_scales();
  // Smaller units help as long as the scalars are at their end.
  while (coarseness() > 0.1 && std::min(map_steps, height_steps) == 1e4 && length_unit > 1e-10)
  {
    length_unit /= 1000;
    choose_scales();
  }
  if (length_unit != 1)
    log::warning(name,
                 ": the receivers are too close for SEG-Y's scalars, so its coordinates and offsets are in ",
                 "units of ", length_unit, " of the mesh's. Its text header says so.");
  if (coarseness() > 0.01)
    log::warning(name, ": SEG-Y rounds the coordinates to steps of ",
                 length_unit / std::min(map_steps, height_steps),
                 ", which is coarse for receivers so close. Take their positions from the case.");
  file.append(text_header() + binary_header());
}

void SegyWriter::choose_scales()
{
  double map_reach = 0, height_reach = 0;
  for (const SegyTrace &trace : traces)
    for (const Position &point : {trace.source, trace.receiver})
    {
      map_reach = std::max({map_reach, std::abs(point[0]), std::abs(point[dim - 2])});
      height_reach = std::max(height_reach, std::abs(point[dim - 1]));
    }
  map_steps = steps_for(map_reach / length_unit);
  height_steps = steps_for(height_reach / length_unit);
}

/// How far rounding moves a receiver at most, as a share of the distance to the one before, or else to the
/// source.
double SegyWriter::coarseness() const
{
  double worst = 0;
  for (std::size_t k = 0; k < traces.size(); ++k)
  {
    const Position &here = traces[k].receiver;
    Position moved{};
    for (int axis = 0; axis < dim; ++axis)
      moved[axis] = std::remainder(here[axis], length_unit / (axis == dim - 1 ? height_steps : map_steps));
    const double distance =
        norm(here - (traces.size() == 1 ? traces[k].source : traces[k > 0 ? k - 1 : 1].receiver));
    if (distance > 1e-12 * norm(here))
      worst = std::max(worst, norm(moved) / distance);
  }
  return worst;
}

std::string SegyWriter::text_header() const
{
  std::vector<std::string> lines{
      "SYNTHETIC TRACES FROM SPLITWAVE, IN THE ORDER OF RECEIVERS.CSV",
      text("SAMPLES: IEEE FLOAT, FROM T = 0, ", all_digits(sampling.microseconds), " MICROSECONDS APART"),
      "X AND IN 3D Y: BYTES 73-80 SOURCE, 81-88 RECEIVER, SCALAR AT 71",
      "LAST AXIS AS ELEVATION: BYTES 45 SOURCE, 41 RECEIVER, SCALAR AT 69",
      "SHOT: BYTES 9 AND 189. RECEIVER: BYTES 13 AND 193"};
  if (time_unit != 1)
    lines.push_back(text("THE INTERVAL AT BYTES 3217 AND 117 IS IN UNITS OF ", time_unit, " MICROSECONDS"));
  if (length_unit != 1)
    lines.push_back(text("ALL LENGTHS ARE IN UNITS OF ", length_unit, " OF THE MESH'S"));
  lines.resize(38);
  lines.emplace_back(sampling.fits_revision_1() ? "SEG Y REV1" : "SEG-Y_REV2.0");
  lines.emplace_back("END TEXTUAL HEADER");
  std::string header;
  for (std::size_t k = 0; k < lines.size(); ++k)
  {
    header += text('C', k < 9 ? " " : "", k + 1, ' ', lines[k]);
    header.resize(80 * (k + 1), ' ');
  }
  std::transform(header.begin(), header.end(), header.begin(), to_ebcdic);
  return header;
}

std::string SegyWriter::binary_header() const
{
  constexpr int first_byte = 3201, ieee_floats = 5;
  const auto per_shot = static_cast<double>(std::count_if(
      traces.begin(), traces.end(), [&](const SegyTrace &trace) { return trace.shot == traces[0].shot; }));
  std::string header(400, '\0');
  put(header, first_byte,
      {{3213, 2, std::min<double>(per_shot, SegySampling::largest_short)},
       {3217, 2, sampling.microseconds / time_unit},
       {3221, 2, short_count(sampling.n_samples)},
       {3225, 2, ieee_floats},
       {3255, 2, length_unit == 1 ? 1.0 : 0.0}, // metres, or not said
       {3501, 1, sampling.fits_revision_1() ? 1.0 : 2.0},
       {3503, 2, 1}}); // All traces have one length.
  if (!sampling.fits_revision_1())
  {
    put(header, first_byte,
        {{3261, 4, per_shot}, {3269, 4, 1.0 * sampling.n_samples}, {3297, 4, 0x01020304}});
    put_bits(header, 3273 - first_byte + 1, 8, std::bit_cast<std::uint64_t>(sampling.microseconds));
  }
  return header;
}

std::string SegyWriter::trace_header() const
{
  const SegyTrace &trace = traces.at(n_written);
  const Position source = 1 / length_unit * trace.source, receiver = 1 / length_unit * trace.receiver;
  const Position away = receiver - source;
  const double number = 1 + static_cast<double>(n_written), shot = trace.shot, channel = trace.channel;
  const double y_steps = dim == 3 ? map_steps : 0;
  std::string header(240, '\0');
  put(header, 1,
      {{1, 4, number},
       {5, 4, number},
       {9, 4, shot},
       {13, 4, channel},
       {29, 2, 1}, // seismic data
       {37, 4, dim == 2 ? away[0] : std::hypot(away[0], away[1])},
       {41, 4, height_steps * receiver[dim - 1]},
       {45, 4, height_steps * source[dim - 1]},
       {69, 2, scalar_of(height_steps)},
       {71, 2, scalar_of(map_steps)},
       {73, 4, map_steps * source[0]},
       {77, 4, y_steps * source[1]},
       {81, 4, map_steps * receiver[0]},
       {85, 4, y_steps * receiver[1]},
       {89, 2, 1}, // lengths, not degrees
       {115, 2, short_count(sampling.n_samples)},
       {117, 2, sampling.microseconds / time_unit},
       // As in-line and cross-line, for readers that sort traces into a cube and trip over equal offsets.
       {189, 4, shot},
       {193, 4, channel}});
  return header;
}

void SegyWriter::append(std::span<const float> samples)
{
  if (std::ssize(samples) != sampling.n_samples)
    throw Error(file.path.string(), ": a trace has ", samples.size(), " samples, not ", sampling.n_samples,
                '.');
  std::string bytes(sizeof(float) * samples.size(), '\0');
  for (std::size_t k = 0; k < samples.size(); ++k)
    put_bits(bytes, sizeof(float) * k + 1, sizeof(float), std::bit_cast<std::uint32_t>(samples[k]));
  file.append(trace_header() + bytes);
  ++n_written;
}
} // namespace splitwave
