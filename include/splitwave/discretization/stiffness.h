#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/tile_product.h>

namespace splitwave
{
/// The product with the global SWIP matrix A, a few hundred consecutive cells at a time, so that the caller
/// can use each piece while it is in the cache.
class Stiffness
{
public:
  explicit Stiffness(const Space &space);

  /// Calls `use(first, last, values)` with the rows of -A x from cell `first` to before `last`, which it may
  /// change, until `n_cells` are done. Those are the rank's own cells, or all. `wanted(first, last)` gives
  /// the rows that `use` will touch.
  template <class Use, class Wish = kernels::Wanted (*)(int, int)>
  void for_each_tile(
      const Field &x, int n_cells, const Use &use,
      const Wish &wanted = [](int, int) { return kernels::Wanted{}; }) const
  {
    for (const Span &span : spans)
      if (span.first < n_cells)
        use(span.first, span.last, product(span, x, wanted(span.first, span.last)));
  }

  /// Collective. x^T A x, for x with a current halo.
  double energy_product(const Field &x) const;

private:
  struct Span
  {
    int first;
    int last;
    std::size_t first_batch;
    int n_batches;
  };

  void add_tile(int first, int last, std::vector<int> &slot_of);
  void add_geometry(std::size_t slot, int cell);
  double *product(const Span &span, const Field &x, const kernels::Wanted &wanted) const;

  const Space &space;
  kernels::TileLayout layout;
  BasisMatrices matrices;
  std::vector<Span> spans;
  std::vector<int> cells;
  std::vector<int> partners;
  AlignedVector<double> geometry;
  mutable AlignedVector<double> scratch;
  mutable AlignedVector<double> result;
};
} // namespace splitwave
