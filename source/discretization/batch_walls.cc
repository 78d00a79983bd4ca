#include "discretization/batch_walls.h"

#include "discretization/batch_blocks.h"

namespace splitwave
{
template <class Real>
BatchWalls<Real>::BatchWalls(const BatchedStiffness<Real> &stiffness, const Damping &damping, double tau)
    : rows(stiffness.arithmetic), batches(stiffness.batches), mass(stiffness.space.mass),
      n(stiffness.space.n), forms(batches.size()), sum(n), on_face(n)
{
  for (int batch = 0; batch < batches.n_owned(); ++batch)
    forms[batch] = form_of(batch, damping);
  if (std::ranges::any_of(forms, [](const Form &form) { return form.face >= 0; }))
    traces.emplace(stiffness.space);

  const int n_owned = stiffness.space.mesh.n_owned;
  const auto is_dense = [&](int cell) { return forms[batches.place(cell).batch].is_dense; };
  inverses = symmetric_blocks<Real>(
      batches, n, n_owned, [&](int cell) { return is_dense(cell) || mass.varies_in(cell); },
      [&](int cell, double *block)
      {
        if (is_dense(cell))
          damping.add_block(cell, tau / 2, block);
        mass.add_excess(cell, block);
        add_to_diagonal(n, 1, block);
        invert_block(n, block);
        add_to_diagonal(n, -1, block);
      });
  friction = symmetric_blocks<Real>(
      batches, n, n_owned, [&](int cell) { return is_dense(cell) && mass.varies_in(cell); },
      [&](int cell, double *block) { damping.add_block(cell, -tau, block); });

  shares = {batches, [&](int batch)
            { return forms[batch].face >= 0    ? 1 + traces->n
                     : forms[batch].is_uniform ? 1
                                               : 0; }};
  for (int cell = 0; cell < n_owned; ++cell)
    if (shares[batches.place(cell).batch] != nullptr)
      set_shares(cell, damping, tau);
}

template <class Real>
auto BatchWalls<Real>::form_of(int batch, const Damping &damping) const -> Form
{
  Form form;
  for (const int cell : batches.cells(batch))
  {
    form.is_uniform = form.is_uniform || damping.uniform(cell) != 0;
    if (!damping.has_wall(cell))
      continue;
    const std::optional<Damping::OnFace> sole = damping.sole_face(cell);
    if (!sole || mass.varies_in(cell) || (form.face >= 0 && form.face != sole->face))
      return {.is_dense = true};
    form.face = sole->face;
  }
  return form;
}

/// By Woodbury's formula, in which T T^T is diagonal.
template <class Real>
void BatchWalls<Real>::set_shares(int cell, const Damping &damping, double tau)
{
  const Batches::Place place = batches.place(cell);
  const double uniform = tau / 2 * damping.uniform(cell), kept = 1 / (1 + uniform);
  shares(place, 0) = static_cast<Real>(-uniform * kept);
  if (const std::optional<Damping::OnFace> sole = damping.sole_face(cell))
    for (int k = 0; k < traces->n; ++k)
    {
      const double wall = tau / 2 * sole->rate * kept;
      shares(place, 1 + k) = static_cast<Real>(-kept * wall / (1 + wall * traces->squares[k]));
    }
}

template <class Real>
void BatchWalls<Real>::damp(int batch, const Row *rate, Row *kick)
{
  if (inverses[batch] != nullptr)
  {
    if (friction[batch] != nullptr)
      rows.add_symmetric(n, friction[batch], rate, kick);
    // Where M = 1, the inverse alone does both.
    rows.add(n, kick, mass.varies_in(batches.cells(batch).front()) ? 0 : 2, rate, sum.data());
    rows.add_symmetric(n, inverses[batch], sum.data(), kick);
  }
  if (shares[batch] == nullptr)
    return;
  const Form &form = forms[batch];
  rows.add(n, kick, 2, rate, sum.data());
  if (form.is_uniform)
    filtering.add_weighted(n, 1, shares[batch], sum.data(), kick);
  if (form.face < 0)
    return;
  rows.multiply(traces->to_face[form.face], sum.data(), on_face.data());
  filtering.weigh(traces->n, shares[batch] + 1, on_face.data());
  rows.multiply(traces->from_face[form.face], on_face.data(), sum.data());
  rows.add(n, kick, 1, sum.data(), kick);
}

template class BatchWalls<float>;
template class BatchWalls<double>;
} // namespace splitwave
