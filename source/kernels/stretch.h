#pragma once

#include "kernels/rows.h"

#include <span>

/// The absorbing layer's filters at quadrature points. A filter multiplies a signal by s_up / s_down, with
/// s = 1 + damping times a leaky sum over past steps. Its memory is its output less its input.
namespace splitwave::kernels
{
template <class Real>
class StretchKernels
{
public:
  using Row = kernels::Row<Real>;

  /// Each has a row for each point. The damping is that of one step.
  struct Filter
  {
    const Row *up;
    const Row *down;
    Row *memory;
  };

  static const StretchKernels &chosen();

  /// y_a = the sum over b of matrix[a * row_stride + b * column_stride] x_b, for vectors with `n` rows to a
  /// component.
  virtual void transform(int dim, int n, const Row *matrix, int row_stride, int column_stride, const Row *x,
                         Row *y) const = 0;

  /// Passes the signal through the filters in turn, and replaces it by the sum of their new memories.
  virtual void filter_flux(int n_points, std::span<const Filter> filters, Real leak, Row *signal) const = 0;

  /// Replaces the rate by the sum of the memories of filters, without `down`, whose signal is the rate's
  /// change. Each stores its memory less `up` times the rate, so that rounding cannot leave a force behind.
  virtual void filter_inertia(int n_points, std::span<const Filter> filters, Real leak, bool advances,
                              Row *rate) const = 0;

protected:
  ~StretchKernels() = default;
};
} // namespace splitwave::kernels
