#pragma once

#include "discretization/batched_stiffness.h"

#include <splitwave/discretization/force.h>
#include <splitwave/kernels/vectors.h>

namespace splitwave
{
/// A right-hand side on a rank's own cells, as the rows that it adds to the rate in one step.
template <class Real>
class BatchLoad
{
public:
  using Row = kernels::Row<Real>;

  BatchLoad(const BatchedStiffness<Real> &stiffness, double tau)
      : stiffness(stiffness), space(stiffness.space), tau(tau), starts(stiffness.batches.size(), none)
  {
  }

  /// About the largest change of u that b makes in a step.
  double magnitude(const Force &b) const
  {
    double largest = 0;
    b.for_each_run(0, space.mesh.n_owned,
                   [&](int first, int last, double factor, const double *values)
                   {
                     largest = std::max(largest, std::abs(factor) * space.scale(first) *
                                                     kernels::norm({values, space.offset(last - first)}));
                   });
    return tau * tau * largest;
  }

  void set(const Force &b, double unit)
  {
    std::fill(rows.begin(), rows.end(), Row{});
    b.for_each_run(0, space.mesh.n_owned,
                   [&](int first, int last, double factor, const double *values)
                   {
                     for (int cell = first; cell < last; ++cell, values += space.n)
                       add(cell, factor / unit * tau * tau * space.scale(cell), values);
                   });
  }

  /// Those that b has ever touched.
  const std::vector<int> &batches() const { return loaded; }

  /// Null for the others.
  const Row *operator[](int batch) const { return starts[batch] == none ? nullptr : &rows[starts[batch]]; }

  /// The product of a batch's rows with others, weighted by m.
  double product(int batch, const Row *others) const
  {
    const Row in_cells = stiffness.arithmetic.dot(space.n, (*this)[batch], others);
    const double *mass = &masses[starts[batch] / space.n * Row::width];
    double sum = 0;
    for (int lane = 0; lane < Row::width; ++lane)
      sum += mass[lane] * in_cells[lane];
    return sum;
  }

private:
  static constexpr std::size_t none = -1;

  void add(int cell, double factor, const double *values)
  {
    const auto [batch, lane] = stiffness.batches.place(cell);
    if (starts[batch] == none)
      make_room(batch);
    Row *own = &rows[starts[batch]];
    for (int i = 0; i < space.n; ++i)
      own[i][lane] += static_cast<Real>(factor * values[i]);
  }

  void make_room(int batch)
  {
    loaded.push_back(batch);
    starts[batch] = rows.size();
    rows.resize(rows.size() + space.n);
    for (const int cell : stiffness.batches.cells(batch))
      masses.push_back(std::pow(space.scale(cell), -2));
    masses.resize(loaded.size() * Row::width);
  }

  const BatchedStiffness<Real> &stiffness;
  const Space &space;
  const double tau;
  std::vector<std::size_t> starts;
  std::vector<int> loaded;
  kernels::RowVector<Real> rows;
  std::vector<double> masses;
};
} // namespace splitwave
