#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace splitwave
{
/// The SplitMix64 step: a bijection that spreads each bit over all the others.
inline std::uint64_t scramble(std::uint64_t bits)
{
  bits += 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

/// State files store this checksum, so it must never change.
inline std::uint64_t checksum(std::string_view bytes)
{
  std::uint64_t sum = bytes.size();
  for (std::size_t first = 0; first < bytes.size(); first += sizeof(sum))
  {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data() + first, std::min(sizeof(word), bytes.size() - first));
    sum = scramble(sum ^ word);
  }
  return sum;
}

/// A number in [0, 1) that looks random and depends on the seed alone.
inline double noise(std::uint64_t seed)
{
  return static_cast<double>(scramble(seed) >> 11) * 0x1p-53;
}
} // namespace splitwave
