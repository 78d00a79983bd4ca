#pragma once

#include <splitwave/kernels/aligned.h>

#include <cstddef>

/// The kernels on rows take a *batch* of cells at once, with a cell in each lane. So they need no shuffles
/// and no code for each degree, and they serve both precisions.
namespace splitwave::kernels
{
/// One value for each cell of a batch. Four AVX2 vectors are enough to hide the latency of a product.
template <class Real>
struct alignas(64) Row
{
  static constexpr int width = 128 / sizeof(Real);

  Real &operator[](int lane) { return lanes[lane]; }
  Real operator[](int lane) const { return lanes[lane]; }

  Real lanes[width];
};

template <class Real>
using RowVector = AlignedVector<Row<Real>>;

/// Starts to bring these values into the second cache. A sweep's order is too irregular for the processor to
/// guess.
template <class T>
void fetch(const T *first, const T *last)
{
  for (auto *pair = reinterpret_cast<const char *>(first); pair < reinterpret_cast<const char *>(last);
       pair += 128)
  {
    __builtin_prefetch(pair, 0, 2);
    __builtin_prefetch(pair + 64, 0, 2);
    asm volatile(""); // GCC drops a loop that does nothing but prefetch.
  }
}

template <class Real>
struct SparseMatrix;

/// Arithmetic on `n` rows, lane by lane.
template <class Real>
class RowKernels
{
public:
  using Row = kernels::Row<Real>;

  /// Those of the current instruction set.
  static const RowKernels &chosen();

  /// y = matrix x, with the same matrix in all lanes.
  virtual void multiply(const SparseMatrix<Real> &matrix, const Row *x, Row *y) const = 0;

  /// y += block x, with a symmetric block in each lane. Its lower triangle is stored row by row.
  virtual void add_symmetric(int n, const Row *block, const Row *x, Row *y) const = 0;

  /// y *= factor
  virtual void scale(int n, const Row &factor, Row *y) const = 0;

  /// sum = y + factor x. It may be either of them.
  virtual void add(int n, const Row *y, Real factor, const Row *x, Row *sum) const = 0;

  /// rate += kick, and then position += rate.
  virtual void kick_and_drift(int n, const Row *kick, Row *rate, Row *position) const = 0;

  virtual Row dot(int n, const Row *x, const Row *y) const = 0;

  /// The largest magnitude in any lane.
  virtual Real largest(int n, const Row *x) const = 0;

  /// Sets each lane to its factor times the `n` values from its start.
  virtual void gather(int n, const double *const *starts, const double *factors, Row *rows) const = 0;

  /// The reverse of `gather`.
  virtual void scatter(int n, const Row *rows, const double *factors, double *const *starts) const = 0;

protected:
  ~RowKernels() = default;
};
} // namespace splitwave::kernels
