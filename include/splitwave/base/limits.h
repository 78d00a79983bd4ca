#pragma once

#include <cstdint>

/// Sizes well above real use, past which input is refused at once.
namespace splitwave::limits
{
constexpr std::uintmax_t case_bytes = 16ULL << 20;
constexpr std::uintmax_t data_bytes = 16ULL << 30;
constexpr int include_depth = 8;
constexpr int included_files = 1000;
constexpr int section_depth = 8;
constexpr std::size_t entries_per_section = 20'000;
constexpr std::size_t formula_letters = 10'000;
constexpr double cells = 2e9;
constexpr double steps = 1e9;
constexpr int receivers = 100'000;
constexpr int snapshots = 100'000;
constexpr int subdomains = 1'000'000;
constexpr int overlap = 1000;

constexpr int degree(int dim)
{
  return dim == 2 ? 6 : 4;
}
} // namespace splitwave::limits
