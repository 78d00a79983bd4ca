#include <splitwave/integrators/prediction.h>

#include <splitwave/discretization/assembly.h>
#include <splitwave/kernels/vectors.h>

#include <algorithm>
#include <set>

namespace splitwave
{
namespace
{
/// Appends to `to` the blocks of a row of `from` that lie in these columns.
void copy_row(const BlockMatrix &from, int row, std::span<const int> columns, BlockMatrix &to)
{
  to.add_row(columns);
  const std::span<const int> all = from.columns(row);
  for (int k = 0; k < std::ssize(columns); ++k)
    std::copy_n(
        from.block(row, static_cast<int>(std::find(all.begin(), all.end(), columns[k]) - all.begin())),
        from.block_size() * from.block_size(), to.block(to.n_rows() - 1, k));
}
} // namespace

Prediction::Prediction(const Space &space, const Subdomain &subdomain, const BlockMatrix &overlap_stiffness)
    : mass(&space.mass), n(space.n), strip(subdomain.strip), stiffness(n), difference(n), coupling(n)
{
  const SwipBlocks blocks = assemble_swip(space, strip, subdomain.interface);
  std::set<int> inner, on_interface;
  for (const auto [cell, face] : subdomain.interface)
  {
    inner.insert(cell);
    on_interface.insert({cell, space.topology.across(cell, face).cell});
  }
  for (int row = 0; row < std::ssize(strip); ++row)
    copy_row(blocks.stiffness, row,
             on_interface.contains(strip[row]) ? blocks.stiffness.columns(row) : std::span<const int>(),
             stiffness);

  for (int overlap_row = 0; overlap_row < std::ssize(subdomain.overlap); ++overlap_row)
  {
    const int cell = subdomain.overlap[overlap_row];
    if (!inner.contains(cell))
      continue;
    const int row = static_cast<int>(std::lower_bound(strip.begin(), strip.end(), cell) - strip.begin());
    copy_row(blocks.interface, row, blocks.interface.columns(row), coupling);
    copy_row(blocks.stiffness, row, blocks.interface.columns(row), difference);
    kernels::add_scaled(n * n, -1, overlap_stiffness.block(overlap_row, 0),
                        difference.block(difference.n_rows() - 1, 0));
    overlap_rows.push_back(overlap_row);
  }
}

void Prediction::predict(const Damping &damping, const Force &b, const Field &w, const Field &v, double tau)
{
  std::vector<double> u(strip.size() * n), mean(u.size()), acceleration(u.size());
  for (std::size_t row = 0; row < strip.size(); ++row)
  {
    const std::size_t at = static_cast<std::size_t>(strip[row]) * n;
    for (int i = 0; i < n; ++i)
    {
      mean[row * n + i] = w[at + i];
      u[row * n + i] = w[at + i] - tau / 2 * v[at + i];
    }
    if (stiffness.columns(static_cast<int>(row)).empty())
      continue;
    b.add_to(strip[row], strip[row] + 1, &acceleration[row * n]);
    damping.subtract_from(strip[row], strip[row] + 1, &v[at], &acceleration[row * n]);
  }
  stiffness.multiply_add(-1, u.data(), acceleration.data());
  for (std::size_t row = 0; row < strip.size() && !mass->is_identity(); ++row)
    if (!stiffness.columns(static_cast<int>(row)).empty())
      mass->solve(strip[row], strip[row] + 1, &acceleration[row * n]);

  terms.assign(overlap_rows.size() * n, 0);
  difference.multiply_add(1, mean.data(), terms.data());
  kernels::add_scaled(mean.size(), tau * tau / 4, acceleration.data(), mean.data());
  coupling.multiply_add(1, mean.data(), terms.data());
}

void Prediction::add_to(double *right_hand_side) const
{
  const double *term = terms.data();
  for (const std::size_t row : overlap_rows)
    for (int i = 0; i < n; ++i)
      right_hand_side[row * n + i] += *term++;
}
} // namespace splitwave
