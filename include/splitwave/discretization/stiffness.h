#pragma once

#include <splitwave/discretization/space.h>
#include <splitwave/kernels/aligned.h>
#include <splitwave/kernels/tile_product.h>

#include <algorithm>
#include <memory>
#include <span>

namespace splitwave
{
/// The product with the global SWIP matrix A, in the scheme's precision and without storing A.
class Stiffness
{
public:
  /// Cells of different `kinds` are kept apart, for the sake of steps that do more work on some.
  explicit Stiffness(const Space &space, std::span<const int> kinds = {});

  /// y = -A x on the first `n_cells`, which are the rank's own cells or all.
  void negated_product(const Field &x, int n_cells, Field &y) const;

  /// Calls `use(first, last, values)` with the rows of -A x from cell `first` to before `last`, which it may
  /// change, until `n_cells` are done. A last argument, a hint about the cache, is ignored.
  template <class Use, class Wish = std::nullptr_t>
  void for_each_tile(const Field &x, int n_cells, const Use &use, const Wish & = {}) const
  {
    result.resize(space.n_values());
    negated_product(x, n_cells, result);
    for_each_span(n_cells, [&](int first, int last) { use(first, last, &result[space.offset(first)]); });
  }

  /// Calls `use(first, last)` for a few hundred cells at a time, which are all owned or all in the halo.
  template <class Use>
  void for_each_span(int n_cells, const Use &use) const
  {
    for (int first = 0, last = 0; first < n_cells; first = last)
    {
      last = std::min(first + 256, first < space.mesh.n_owned ? space.mesh.n_owned : n_cells);
      use(first, last);
    }
  }

  /// Collective. x^T A x, for x with a current halo.
  double energy_product(const Field &x) const;

  /// What does the work. It is not part of the installed headers.
  struct Batched;
  const Batched &batched() const { return *batches; }

private:
  const Space &space;
  std::shared_ptr<const Batched> batches;
  mutable Field result;
};
} // namespace splitwave
