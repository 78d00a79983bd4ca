#pragma once

#include <splitwave/decomposition/subdomain.h>
#include <splitwave/discretization/discretization.h>

namespace splitwave
{
/// The explicit step on a subdomain's strip, and the Dirichlet data that it gives the interface.
///
/// With w = u + tau/2 v, the mean of u and its prediction is w + tau^2/4 acc. So the subdomain's right-hand
/// side is the global residual plus (A - A_i) w + G_i({w + tau^2/4 acc}), and these terms live on the
/// interface alone.
class Prediction
{
public:
  /// `overlap_stiffness` is A_i.
  Prediction(const Space &space, const Subdomain &subdomain, const BlockMatrix &overlap_stiffness);

  void predict(const Damping &damping, const Force &b, const Field &w, const Field &v, double tau);

  /// Adds the terms to a right-hand side on the overlap.
  void add_to(double *right_hand_side) const;

private:
  const Mass *mass;
  int n;
  std::vector<int> strip;
  std::vector<int> overlap_rows; ///< Of the cells inside the interface.
  BlockMatrix stiffness;         ///< A on the strip. Only cells with a face on the interface have rows.
  BlockMatrix difference;        ///< A - A_i, from the strip to `overlap_rows`.
  BlockMatrix coupling;          ///< G_i({.}), likewise.
  std::vector<double> terms;
};
} // namespace splitwave
