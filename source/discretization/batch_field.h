#pragma once

#include "discretization/batches.h"
#include "kernels/rows.h"

#include <algorithm>
#include <cmath>

/// A function has two layouts. A `Field` holds doubles, cell after cell, in the basis that makes M the
/// identity: files, solvers and plugins see that. The product with A and leapfrog work on rows, in the run's
/// precision and in the reference basis, where a jump of a constant is exactly zero.
namespace splitwave
{
/// The same number of rows for each batch that has any.
template <class Real>
class BatchField
{
public:
  using Row = kernels::Row<Real>;

  BatchField() = default;

  /// Zero on the batches for which `n_rows(batch)` is positive.
  template <class Count>
  BatchField(const Batches &batches, const Count &n_rows)
  {
    for (int batch = 0; batch < batches.size(); ++batch)
      starts.push_back(starts.back() + n_rows(batch));
    rows.resize(starts.back());
  }

  /// Null for a batch without rows.
  Row *operator[](int batch) { return starts[batch] == starts[batch + 1] ? nullptr : &rows[starts[batch]]; }
  const Row *operator[](int batch) const { return const_cast<BatchField &>(*this)[batch]; }

  Real &operator()(Batches::Place place, int row) { return rows[starts[place.batch] + row][place.lane]; }
  Real operator()(Batches::Place place, int row) const { return rows[starts[place.batch] + row][place.lane]; }

  /// Starts to bring a batch's rows into the cache.
  void fetch(int batch) const
  {
    kernels::fetch(rows.data() + starts[batch], rows.data() + starts[batch + 1]);
  }

  void multiply(double factor)
  {
    for (Row &row : rows)
      for (Real &value : row.lanes)
        value = value == 0 ? 0 : static_cast<Real>(factor * value);
  }

private:
  std::vector<std::size_t> starts{0};
  kernels::RowVector<Real> rows;
};

/// What a 1 in a row stands for. It follows the largest input, so that single precision's range serves at any
/// physical scale. It is a power of two, so that it changes no digit.
class Unit
{
public:
  double size() const { return current; }

  /// The largest input so far.
  double peak() const { return largest; }

  /// Notes an input. If that changes the unit, `convert` gets the factor for the values that are held.
  template <class Convert>
  void admit(double magnitude, const Convert &convert)
  {
    if (!(magnitude > largest && std::isnormal(magnitude)))
      return;
    if (largest == 0 || magnitude > 0x1p20 * current)
    {
      const double next = std::ldexp(1.0, std::max(-900, std::ilogb(magnitude)));
      convert(current / next);
      current = next;
    }
    largest = magnitude;
  }

private:
  double current = 1;
  double largest = 0;
};

inline double largest_of(std::span<const double> values)
{
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, std::abs(value));
  return largest;
}
} // namespace splitwave
