#include "output/record.h"

#include <splitwave/base/text.h>

#include <algorithm>
#include <fstream>

namespace splitwave
{
Columns read_columns(const std::filesystem::path &csv, std::size_t n_columns)
{
  Columns columns(n_columns);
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

double interpolate(const std::vector<double> &times, const std::vector<double> &values, double t,
                   long most_points)
{
  const long n_points = std::min(most_points, std::ssize(times));
  const long first =
      std::clamp(std::upper_bound(times.begin(), times.end(), t) - times.begin() - most_points / 2, 0L,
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
} // namespace splitwave
