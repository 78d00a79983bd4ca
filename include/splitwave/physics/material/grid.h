#pragma once

#include <splitwave/base/parameters.h>

namespace splitwave
{
struct GridFile;

/// A positive quantity on a regular grid, and multilinear between its samples.
class Grid
{
public:
  /// Declares the parameters that all files of a material share.
  static void add_parameters(ParameterHandler &prm);

  /// Reads the file that the parameter `file_parameter` names, and multiplies it by `scale`.
  Grid(const Parameters &parameters, const std::string &file_parameter, double scale);

  /// `columns` are the quantity's names, in lower case, for a table with a column for each of several.
  Grid(const Parameters &parameters, const std::string &file_parameter, double scale,
       const std::vector<std::string> &columns);

  /// Throws an InputError if x lies past the grid.
  void require_inside(const Position &x) const;

  double at(const Position &x) const;

  double finest_spacing() const;

  /// The smallest and the largest sample, without the scale.
  std::pair<double, double> range() const;

private:
  std::vector<int> arrange(const Parameters &parameters, GridFile &file);
  void locate(const Parameters &parameters, const GridFile &file, const std::vector<int> &order);
  void check_values() const;

  int dim;
  std::string place;
  double scale;
  Position origin{};
  Position spacing{1, 1, 1};
  std::array<std::size_t, 3> counts{1, 1, 1};
  std::array<std::size_t, 3> strides{1, 1, 1};
  std::vector<float> values;
};
} // namespace splitwave
