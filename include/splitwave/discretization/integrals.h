#pragma once

#include <splitwave/discretization/space.h>

#include <functional>

namespace splitwave
{
using Function = std::function<double(const Position &)>;

/// Integrals of data over cells, exact to degree 2p + 2.
class CellIntegrals
{
public:
  explicit CellIntegrals(const Space &space);

  /// Sets `result` to the integral of f psi for each basis function psi of the cell.
  void test(int cell, const Function &f, double *result) const;

  /// The L2 projection on all of the rank's cells.
  Field project(const Function &f) const;

  /// Collective. The L2 norm of field - f.
  double distance(const Field &field, const Function &f) const;

private:
  const Space &space;
  Rule rule;
  std::vector<double> table;
};

/// Collective. Not weighted by m.
double l2_norm(const Space &space, const Field &field);

/// The points of a boundary face, with the cell's basis functions there.
struct FacePoint
{
  Position position;
  double measure;
  std::vector<double> values;
  std::vector<double> normal_derivatives;
};

std::vector<FacePoint> face_points(const Space &space, int cell, int face);
} // namespace splitwave
