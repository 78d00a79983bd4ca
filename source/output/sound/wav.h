#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace splitwave
{
constexpr int wav_bytes_per_sample = 3;

/// A plain file name for each receiver. No two are the same, even where letter case does not count.
std::vector<std::string> wav_names(const std::vector<std::string> &receivers);

/// One channel of 24 bits, from samples between -1 and 1.
void write_wav(const std::filesystem::path &file, std::span<const double> samples, int rate);
} // namespace splitwave
