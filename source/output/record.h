#pragma once

// A finished receivers.csv, from which the other formats are made.

#include <filesystem>
#include <vector>

namespace splitwave
{
/// The times, and then each receiver's values. The steps differ where a run was extended.
using Columns = std::vector<std::vector<double>>;

Columns read_columns(const std::filesystem::path &csv, std::size_t n_columns);

/// By the polynomial through the nearest points, which is a cubic by default.
double interpolate(const std::vector<double> &times, const std::vector<double> &values, double t,
                   long most_points = 4);
} // namespace splitwave
