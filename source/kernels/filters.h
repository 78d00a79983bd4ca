#pragma once

#include "kernels/rows.h"

/// Passive filters on a signal of `n` rows. Each memory has `n` rows too, and each coefficient has one.
namespace splitwave::kernels
{
template <class Real>
class FilterKernels
{
public:
  using Row = kernels::Row<Real>;

  static const FilterKernels &chosen();

  /// y += the sum over the terms k of weights[k] x_k.
  virtual void add_weighted(int n, int n_terms, const Row *weights, const Row *x, Row *y) const = 0;

  /// y[i] *= weights[i]
  virtual void weigh(int n, const Row *weights, Row *y) const = 0;

  /// A step of first-order terms: memory += gain (signal - memory).
  virtual void relax(int n, int n_terms, const Row *gains, const Row *signal, Row *memories) const = 0;

  /// A step of oscillators with the memories x and y, and the gains h and g. The sum of the old and the new y
  /// is g (y + h (signal - x)), and x grows by h times that.
  virtual void resonate(int n, int n_terms, const Row *gains, const Row *signal, Row *memories) const = 0;

protected:
  ~FilterKernels() = default;
};
} // namespace splitwave::kernels
