#pragma once

#include <splitwave/kernels/aligned.h>

#include <functional>
#include <memory>
#include <vector>

namespace splitwave
{
/// Takes the cells from `first` to before `last`, a factor, and those cells' values.
using RunVisitor = std::function<void(int first, int last, double factor, const double *values)>;

/// A field that is zero outside some runs of consecutive cells.
class SparseField
{
public:
  explicit SparseField(int n) : n(n) {}

  /// The values of a cell, which start as zero. Cells must come in ascending order.
  double *at(int cell);

  /// The values of those cells, one after another.
  double *data() { return values.data(); }

  /// Those cells, in ascending order.
  std::vector<int> cells() const;

  /// Adds a multiple of a field whose cells are all among this one's.
  void add(double factor, const SparseField &other);

  /// As in Force.
  void add_to(int first, int last, double factor, double *y) const;
  double dot(int first, int last, const double *x) const;
  const double *dense_rows(int first, int last) const;
  void for_each_run(int first, int last, double factor, const RunVisitor &visit) const;

private:
  struct Run
  {
    int first;
    int last;
    std::size_t offset;
  };

  template <class Use>
  void for_each_piece(int first, int last, const Use &use) const;

  std::size_t n;
  std::vector<Run> runs;
  AlignedVector<double> values;
};

/// A right-hand side: a sum of multiples of fields, which is never formed.
class Force
{
public:
  Force &add(double factor, const std::shared_ptr<const SparseField> &field);
  Force &add(double factor, const Force &other);

  /// Adds the cells from `first` to before `last` to `y`, which starts at `first`.
  void add_to(int first, int last, double *y) const;

  /// The product with `x` over those cells. It starts at `first` too.
  double dot(int first, int last, const double *x) const;

  /// The values of a term that covers all those cells, which are worth fetching ahead. Null if there is none.
  const double *dense_rows(int first, int last) const;

  /// Visits the pieces of all terms that lie in those cells.
  void for_each_run(int first, int last, const RunVisitor &visit) const;

private:
  std::vector<std::pair<double, std::shared_ptr<const SparseField>>> terms;
};
} // namespace splitwave
