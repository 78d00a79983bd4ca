// SEG-Y, and Seismic Unix's files, which are its traces alone. Bytes are numbered from 1, as in the standard.
// Writers leave fields empty or fill them with junk, so a header is believed where the file's size agrees.

#include "formats.h"

#include <splitwave/base/log.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace splitwave::grids
{
namespace
{
constexpr std::uint64_t text_bytes = 3200, headers_bytes = 3600, trace_header_bytes = 240;

/// Where the traces lie in a file.
struct Traces
{
  NumberType type;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t header_bytes = trace_header_bytes;
  std::uint64_t n_samples = 0;

  std::uint64_t stride() const { return header_bytes + n_samples * type.size; }
  bool fill_the_file() const { return n_samples > 0 && start < end && (end - start) % stride() == 0; }
};

/// An unsigned field of the header that begins at `start`.
std::uint64_t field(const Input &input, const Traces &traces, std::uint64_t start, int byte, std::size_t size)
{
  const double value = input.number(start + byte - 1, {NumberType::natural, size, traces.type.is_big_endian});
  return static_cast<std::uint64_t>(std::min(value, 1e18));
}

std::uint64_t samples_of_trace(const Input &input, const Traces &traces, std::uint64_t start)
{
  return field(input, traces, start, 115, 2);
}

bool trace_headers_agree(const Input &input, const Traces &traces)
{
  return traces.fill_the_file() && samples_of_trace(input, traces, traces.start) == traces.n_samples &&
         samples_of_trace(input, traces, traces.end - traces.stride()) == traces.n_samples;
}

/// Whether the traces' own counts lead from one to the next and to the end, and are not all the same.
bool lengths_differ(const Input &input, Traces traces)
{
  const std::uint64_t first = samples_of_trace(input, traces, traces.start);
  bool differ = false;
  for (; traces.start < traces.end; traces.start += traces.stride())
  {
    traces.n_samples = samples_of_trace(input, traces, traces.start);
    if (traces.n_samples == 0)
      return false;
    differ = differ || traces.n_samples != first;
  }
  return differ && traces.start == traces.end;
}

/// The code of the sample format is valid in one byte order only.
std::optional<NumberType> sample_type(const Input &input)
{
  using enum NumberType::Kind;
  static const std::map<double, NumberType> types{
      {1, {ibm, 4}},      {2, {integer, 4}},  {3, {integer, 2}}, {5, {ieee, 4}},     {6, {ieee, 8}},
      {7, {integer, 3}},  {8, {integer, 1}},  {9, {integer, 8}}, {10, {natural, 4}}, {11, {natural, 2}},
      {12, {natural, 8}}, {15, {natural, 3}}, {16, {natural, 1}}};
  for (const bool is_big_endian : {true, false})
    if (const auto found = types.find(input.number(3224, {natural, 2, is_big_endian})); found != types.end())
      return NumberType{found->second.kind, found->second.size, is_big_endian};
  return std::nullopt;
}

/// Just past the extended text header that says it is the last, in ASCII or in EBCDIC.
std::uint64_t end_of_text(const Input &input)
{
  for (std::uint64_t start = headers_bytes; start < input.size; start += text_bytes)
  {
    std::string block = input.bytes(start, text_bytes);
    const bool says_so = folded(block).find("endtext") != std::string::npos;
    for (char &letter : block)
      letter |= 0x40; // EBCDIC's upper case
    if (says_so || block.find("\xC5\xD5\xC4\xE3\xC5\xE7\xE3") != std::string::npos)
      return start + text_bytes;
  }
  return headers_bytes;
}

/// Each way to read the headers, with the standard's first.
std::vector<Traces> readings(const Input &input, NumberType type)
{
  const Traces plain{type, headers_bytes, input.size};
  const auto binary = [&](int byte, std::size_t size) { return field(input, plain, 0, byte, size); };
  const std::uint64_t n_texts = binary(3505, 2);
  Traces extended = plain;
  extended.start = n_texts == 0xFFFF ? end_of_text(input) : headers_bytes + n_texts * text_bytes;

  std::vector<Traces> all;
  if (binary(3501, 1) == 2 || binary(3501, 2) == 0x0200)
  {
    Traces second = extended;
    second.start = binary(3521, 8) != 0 ? binary(3521, 8) : extended.start;
    second.end -= std::min(second.end, binary(3529, 4) * text_bytes);
    // The count of further trace headers has 4 bytes in revision 2.0, and 2 bytes in 2.1.
    second.header_bytes *= 1 + binary(3507, binary(3502, 1) == 1 ? 2 : 4);
    second.n_samples = binary(3269, 4);
    all.push_back(second);
  }
  all.insert(all.end(), {extended, plain});

  std::vector<Traces> counted;
  for (Traces traces : all)
    for (const std::uint64_t count :
         {traces.n_samples, binary(3221, 2), samples_of_trace(input, traces, traces.start)})
    {
      traces.n_samples = count;
      counted.push_back(traces);
    }
  return counted;
}

std::optional<Traces> find_traces(const Input &input, const std::vector<Traces> &candidates)
{
  // A count past 16 bits cannot stand in the trace headers.
  for (const Traces &traces : candidates)
    if (trace_headers_agree(input, traces) || (traces.n_samples > 0xFFFF && traces.fill_the_file()))
      return traces;
  for (const Traces &traces : candidates)
    if (traces.fill_the_file())
      return traces;
  return std::nullopt;
}

/// An IBM float's first hexadecimal digit is not zero, but IEEE floats have any bits there.
void check_ibm(const Input &input, const Traces &traces)
{
  const NumberType word{NumberType::natural, 4, traces.type.is_big_endian};
  const std::string trace = input.bytes(traces.start + traces.header_bytes, 4 * traces.n_samples);
  for (std::size_t k = 0; k < trace.size(); k += 4)
    if (const auto bits = static_cast<std::uint32_t>(word.decode(&trace[k]));
        (bits & 0xF00000) == 0 && (bits & 0x7F000000) != 0 && (bits & 0xFFFFF) != 0)
      return log::warning(input.name, ": the header says IBM floats, but the samples look like IEEE floats. ",
                          "If they are, set bytes 3225 and 3226 of this SEG-Y file to the code 5.");
}

GridFile read_traces(const Input &input, const Traces &traces)
{
  GridFile grid{{}, {(traces.end - traces.start) / traces.stride(), traces.n_samples}};
  grid.values = input.allocate(grid.shape[0] * grid.shape[1]);
  const bool is_whole = traces.type.kind == NumberType::integer || traces.type.kind == NumberType::natural;
  for (std::size_t trace = 0; trace < grid.shape[0]; ++trace)
  {
    const std::uint64_t start = traces.start + trace * traces.stride();
    const std::span<float> samples(&grid.values[trace * traces.n_samples], traces.n_samples);
    input.read(start + traces.header_bytes, traces.type, samples);
    if (const auto weighting = static_cast<std::int16_t>(is_whole ? field(input, traces, start, 169, 2) : 0))
      for (float &sample : samples)
        sample = std::ldexp(sample, -weighting);
  }
  return grid;
}

std::optional<Traces> find_su_traces(const Input &input)
{
  std::optional<Traces> found;
  for (const bool is_big_endian : {false, true})
  {
    Traces traces{{NumberType::ieee, 4, is_big_endian}, 0, input.size};
    traces.n_samples = samples_of_trace(input, traces, 0);
    // A count such as 257 is the same in both orders. Then the first trace's number tells.
    if (trace_headers_agree(input, traces) &&
        (!found || field(input, traces, 0, 1, 4) < field(input, *found, 0, 1, 4)))
      found = traces;
  }
  return found;
}
} // namespace

bool is_segy(const Input &input)
{
  const std::optional<NumberType> type = sample_type(input);
  if (!type)
    return false;
  const auto starts_a_card = [&](std::uint64_t offset)
  { return input.bytes(offset, 1) == "C" || input.bytes(offset, 1) == "\xC3"; };
  return (starts_a_card(0) && starts_a_card(80) && starts_a_card(160)) ||
         find_traces(input, readings(input, *type));
}

GridFile read_segy(const Input &input)
{
  const char *start = "cannot be read as SEG-Y: ";
  if (input.size <= headers_bytes + trace_header_bytes)
    input.refuse(start, "its headers are missing or truncated.");
  const std::optional<NumberType> type = sample_type(input);
  if (!type)
    input.refuse(start, "the code of its sample format, in bytes 3225 and 3226, is ",
                 input.number(3224, {NumberType::natural, 2, true}), ". Write it with IEEE floats, code 5.");
  const std::vector<Traces> candidates = readings(input, *type);
  const std::optional<Traces> traces = find_traces(input, candidates);
  if (lengths_differ(input, traces.value_or(candidates.front())))
    input.refuse(start, "its traces differ in length. Pad them to one length.");
  if (!traces)
    input.refuse(start, "its size is no whole number of traces. It is truncated, or neither bytes 3221 and ",
                 "3222 nor the trace headers have the count of samples.");
  if (type->kind == NumberType::ibm)
    check_ibm(input, *traces);
  return read_traces(input, *traces);
}

bool is_su(const Input &input)
{
  return find_su_traces(input).has_value();
}

GridFile read_su(const Input &input)
{
  const std::optional<Traces> traces = find_su_traces(input);
  if (!traces)
    input.refuse("cannot be read as Seismic Unix: it is truncated, or its traces differ in length.");
  return read_traces(input, *traces);
}
} // namespace splitwave::grids
