#pragma once

#include <splitwave/base/parameters.h>

#include <span>

namespace splitwave
{
struct GridFile;

/// A quantity on a regular grid, and multilinear between its samples.
class Grid
{
public:
  /// Declares the parameters that all files of a section share.
  static void add_parameters(ParameterHandler &prm);

  /// Reads the file that the parameter `file_parameter` names, and multiplies it by `scale`. All must be
  /// positive.
  Grid(const Parameters &parameters, const std::string &file_parameter, double scale);

  /// `columns` are the quantity's names, in lower case, for a table with a column for each of several. There
  /// may be gaps above the ground, which take the first value below them.
  Grid(const Parameters &parameters, const std::string &file_parameter, double scale,
       const std::vector<std::string> &columns);

  /// Heights of either sign over `dim` axes. They are NaN where the file has none.
  static Grid of_heights(const Parameters &parameters, const std::string &file_parameter, double scale,
                         int dim);

  static bool marks_no_height(double value)
  {
    return value == -9999 || value == -99999 || value == -32768 || std::abs(value) >= 1e30;
  }

  /// Throws an InputError if the simplex with these corners lies above the ground.
  void require_ground(std::span<const Position> corners) const;

  /// Throws an InputError if x lies past the grid.
  void require_inside(const Position &x) const;

  double at(const Position &x) const;

  double finest_spacing() const;

  /// The smallest and the largest sample, without the scale.
  std::pair<double, double> range() const;

private:
  /// The gaps with which a column of samples begins.
  struct Air
  {
    std::size_t n_gaps = 0;
    float marker = 0;
  };

  Grid(int dim, const Parameters &parameters, const std::string &file_parameter, double scale,
       const std::vector<std::string> &columns);

  std::vector<int> arrange(const Parameters &parameters, GridFile &file);
  void locate(const Parameters &parameters, const GridFile &file, const std::vector<int> &order);
  void check_values() const;
  std::string describe_sample(std::size_t number, float value) const;

  static bool is_valid(float value);
  void fill_air();
  std::size_t below_top(std::size_t column, std::size_t depth) const;
  std::vector<std::size_t> columns_near(const Box &box, double margin) const;

  int dim;
  std::string place;
  double scale;
  Position origin{};
  Position spacing{1, 1, 1};
  std::array<std::size_t, 3> counts{1, 1, 1};
  std::array<std::size_t, 3> strides{1, 1, 1};
  std::vector<float> values;
  std::vector<Air> air; ///< For each column, or empty if none has any.
};
} // namespace splitwave
