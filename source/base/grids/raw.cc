// A file with no header does not say how it spells its numbers. Its size gives their width,
// and a wrong type or byte order shows by values that no quantity has, such as 1e-38.

#include "formats.h"

#include <splitwave/base/hash.h>
#include <splitwave/base/log.h>

#include <algorithm>
#include <cmath>

namespace splitwave::grids
{
namespace
{
struct Record
{
  std::uint64_t start;
  std::uint64_t size;
};

using Records = std::vector<Record>;

struct Range
{
  double lowest;
  double highest;
};

constexpr Range possible{1e-12, 1e12}, usual{1e-3, 1e7};

double bytes_in(const Records &records)
{
  std::uint64_t sum = 0;
  for (const Record &record : records)
    sum += record.size;
  return static_cast<double>(sum);
}

/// Fortran puts each record's length before and after it, with a minus where a long record goes on.
Records fortran_records(const Input &input, NumberType marker)
{
  Records records;
  for (std::uint64_t at = 0; at < input.size; at += records.back().size + 2 * marker.size)
  {
    const double length = std::abs(input.number(at, marker));
    if (length == 0 || length + static_cast<double>(at + 2 * marker.size) > static_cast<double>(input.size))
      return {};
    records.push_back({at + marker.size, static_cast<std::uint64_t>(length)});
    if (std::abs(input.number(records.back().start + records.back().size, marker)) != length)
      return {};
  }
  return records;
}

/// The pieces of the file that hold the samples.
Records find_records(const Input &input, double count)
{
  const auto fits = [&](const Records &records)
  { return count > 0 && (bytes_in(records) == 4 * count || bytes_in(records) == 8 * count); };
  if (static_cast<double>(input.size) != 4 * count)
    for (const std::size_t size : {4, 8})
      for (const bool is_big_endian : {false, true})
      {
        Records records = fortran_records(input, {NumberType::integer, size, is_big_endian});
        if (fits(records))
          return records;
        // A few short records may come first, with the counts, the spacings or a title.
        // They differ in length from the samples' records, or too small a Samples would drop samples.
        for (auto first = records.begin();
             first != records.end() && first->start < 512 && first->size != records.back().size;)
          if (Records rest(++first, records.end()); fits(rest))
            return rest;
        if (!records.empty())
          return records;
      }
  return {{0, input.size}};
}

/// The share of the samples whose size is in a range, from some that are spread over the file.
/// Gaps count as inside, or the bits of a NaN would speak for integers.
double share_in(Range range, const Input &input, const Records &records, NumberType type)
{
  constexpr int n_probes = 256;
  int n_inside = 0;
  for (int probe = 0; probe < n_probes; ++probe)
  {
    const Record &record = records[scramble(probe) % records.size()];
    const std::uint64_t index = scramble(n_probes + probe) % (record.size / type.size);
    const double size = std::abs(input.number(record.start + index * type.size, type));
    n_inside += !std::isfinite(size) || (size >= range.lowest && size <= range.highest) ? 1 : 0;
  }
  return 1.0 * n_inside / n_probes;
}

NumberType likeliest_type(const Input &input, const Records &records, std::size_t size)
{
  NumberType best{NumberType::ieee, size};
  double best_share = 0;
  for (const NumberType::Kind kind : {NumberType::ieee, NumberType::integer})
    for (const bool is_big_endian : {false, true})
    {
      // Any bits are a possible integer.
      const NumberType type{kind, size, is_big_endian};
      const double share =
          share_in(kind == NumberType::ieee ? possible : Range{1, 1e6}, input, records, type);
      if (share > best_share)
        std::tie(best, best_share) = std::pair(type, share);
    }
  const NumberType swapped{best.kind, size, !best.is_big_endian};
  if (share_in(usual, input, records, best) == 0 && share_in(usual, input, records, swapped) == 1)
    log::warning(input.name, ": the numbers make sense in either byte order, and are taken as ",
                 best.is_big_endian ? "big" : "little", "-endian, so that the first is ",
                 input.number(records[0].start, best), ". If that is wrong, save them with numpy.save.");
  return best;
}

/// Twice as many floats as were asked for have the size of doubles, and pairs of them can pass for doubles.
bool holds_doubles(const Input &input, const Records &records)
{
  const NumberType wide = likeliest_type(input, records, 8);
  const double share = share_in(possible, input, records, wide);
  return share_in(usual, input, records, {NumberType::ieee, 4, wide.is_big_endian}) < 0.85 * share;
}
} // namespace

GridFile read_raw(const Input &input, const GridRequest &request)
{
  const double count = size_of(request.shape);
  const Records records = find_records(input, count);
  const double n_bytes = bytes_in(records);
  const auto divides = [&](std::uint64_t size)
  {
    return std::all_of(records.begin(), records.end(),
                       [&](const Record &record) { return record.size > 0 && record.size % size == 0; });
  };
  const std::size_t size = n_bytes == 8 * count && divides(8) && holds_doubles(input, records) ? 8 : 4;
  const std::string held = text(records[0].start > 0 ? "the size of its Fortran records is " : "its size is ",
                                static_cast<std::uint64_t>(n_bytes), " bytes");
  if (count > 0 && n_bytes != static_cast<double>(size) * count)
    input.refuse(
        held, ", or ", static_cast<std::uint64_t>(n_bytes) / 4, " float32 values, but Samples asks for ",
        describe_shape(request.shape), ". Check Samples, and whether the file is whole and has no header.",
        n_bytes == 2 * count || n_bytes == count ? " Save integers of 1 or 2 bytes with numpy.save." : "");
  if (!divides(size))
    input.refuse(held, ", which is no whole number of float32 values.");

  const NumberType type = likeliest_type(input, records, size);
  GridFile grid{input.allocate(static_cast<std::size_t>(n_bytes) / size), {}};
  std::span<float> rest = grid.values;
  for (const Record &record : records)
  {
    input.read(record.start, type, rest.first(record.size / size));
    rest = rest.subspan(record.size / size);
  }
  return grid;
}
} // namespace splitwave::grids
