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
    for_each_run(
        b, [&](const Run &run, double factor)
        { largest = std::max(largest, std::abs(factor) * (is_kept(run) ? kept_size : size_of(run))); });
    return largest;
  }

  void set(const Force &b, double unit)
  {
    keep_longest_run(b);
    std::fill(rows.begin(), rows.end(), Row{});
    for_each_run(b,
                 [&](const Run &run, double factor)
                 {
                   if (!is_kept(run))
                     return add(run, factor / unit);
                   stiffness.arithmetic.add(static_cast<int>(kept.size()), rows.data(),
                                            static_cast<Real>(factor / unit * kept_size), kept.data(),
                                            rows.data());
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
    std::array<double, Row::width> widened;
    std::copy_n(in_cells.lanes, Row::width, widened.begin());
    return kernels::dot(Row::width, mass, widened.data());
  }

private:
  static constexpr std::size_t none = -1;

  struct Run
  {
    int first = 0;
    int last = 0;
    const double *values = nullptr;

    bool operator==(const Run &) const = default;
  };

  template <class Use>
  void for_each_run(const Force &b, const Use &use) const
  {
    b.for_each_run(0, space.mesh.n_owned, [&](int first, int last, double factor, const double *values)
                   { use(Run{first, last, values}, factor); });
  }

  bool is_kept(const Run &run) const { return !kept.empty() && run == longest; }

  double size_of(const Run &run) const
  {
    return tau * tau * space.scale(run.first) *
           kernels::norm({run.values, space.offset(run.last - run.first)});
  }

  /// A source in every cell mostly keeps its shape, and moving it into rows would cost as much as the step.
  void keep_longest_run(const Force &b)
  {
    Run found;
    for_each_run(b, [&](const Run &run, double)
                 { found = run.last - run.first > found.last - found.first ? run : found; });
    if (found != longest)
      kept.clear();
    else if (kept.empty() && found.last - found.first > Row::width &&
             std::isnormal(kept_size = size_of(found)))
    {
      std::fill(rows.begin(), rows.end(), Row{});
      add(found, 1 / kept_size);
      kept = rows;
    }
    longest = found;
    last_load = b;
  }

  void add(const Run &run, double factor)
  {
    const double *value = run.values;
    for (int cell = run.first; cell < run.last; ++cell)
    {
      const auto [batch, lane] = stiffness.batches.place(cell);
      if (starts[batch] == none)
        make_room(batch);
      Row *own = &rows[starts[batch]];
      const double to_rows = factor * tau * tau * space.scale(cell);
      for (int i = 0; i < space.n; ++i)
        own[i][lane] += static_cast<Real>(to_rows * *value++);
    }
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
  Force last_load; ///< Holds `longest`, so that no other values can take its address.
  Run longest;
  kernels::RowVector<Real> kept; ///< Its rows, over `kept_size`, once it has come twice.
  double kept_size = 0;
};
} // namespace splitwave
