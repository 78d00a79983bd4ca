#pragma once

#include <splitwave/base/parameters.h>

namespace splitwave
{
/// A positive quantity on a regular grid, and multilinear between its samples.
class Grid
{
public:
  /// Declares the parameters that all files of a material share.
  static void add_parameters(ParameterHandler &prm);

  /// Reads the file that the parameter `file_parameter` names, and multiplies it by `scale`.
  Grid(const Parameters &parameters, const std::string &file_parameter, double scale);

  /// Throws an InputError if x lies past the grid.
  void require_inside(const Position &x) const;

  double at(const Position &x) const;

private:
  void arrange(const Parameters &parameters, const std::vector<std::size_t> &shape);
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
