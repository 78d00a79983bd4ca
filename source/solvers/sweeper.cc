#include <splitwave/solvers/sweeper.h>

#include "solvers/swept_system.h"

#include <splitwave/kernels/vectors.h>

namespace splitwave
{
Sweeper::Sweeper(const BlockMatrix &matrix, int)
    : system(std::make_shared<kernels::SweptSystem>(swept_system(matrix))), known(system->z.size())
{
}

kernels::SweepNorms Sweeper::start(const double *b, double scale, int n_sweeps, double omega)
{
  return sweep(
      *system,
      {.count = n_sweeps, .omega = static_cast<float>(omega), .known = known.data(), .b = b, .scale = scale});
}

void Sweeper::take(double factor, bool adds, double *x) const
{
  std::vector<double> term(adds ? system->source.size() * system->n : 0);
  sweep(*system, {.count = 0, .omega = 1, .known = nullptr, .x = adds ? term.data() : x, .factor = factor});
  kernels::add_scaled(term.size(), 1, term.data(), x);
}
} // namespace splitwave
