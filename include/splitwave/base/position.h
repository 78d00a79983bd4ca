#pragma once

#include <array>
#include <cmath>
#include <string>

namespace splitwave
{
/// A point or direction in code that serves both dimensions. In 2D its last entry is zero.
using Position = std::array<double, 3>;

inline Position operator+(const Position &a, const Position &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Position operator-(const Position &a, const Position &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Position operator*(double factor, const Position &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline double dot(const Position &a, const Position &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double norm(const Position &a)
{
  return std::sqrt(dot(a, a));
}

/// "(x, y)" or "(x, y, z)", for messages.
std::string describe(const Position &position, int dim);

/// An axis-aligned box, empty until it is extended.
struct Box
{
  Position lower{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Position upper{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void extend(const Position &point)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      lower[axis] = point[axis] < lower[axis] ? point[axis] : lower[axis];
      upper[axis] = point[axis] > upper[axis] ? point[axis] : upper[axis];
    }
  }

  Position extent() const { return upper - lower; }
};
} // namespace splitwave
