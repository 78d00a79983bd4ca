#include <splitwave/discretization/force.h>

#include <splitwave/kernels/vectors.h>

#include <algorithm>

namespace splitwave
{
double *SparseField::at(int cell)
{
  if (runs.empty() || cell > runs.back().last)
    runs.push_back({cell, cell, values.size()});
  if (cell == runs.back().last)
  {
    ++runs.back().last;
    values.resize(values.size() + n);
  }
  return &values[values.size() - n];
}

std::vector<int> SparseField::cells() const
{
  std::vector<int> all;
  for (const Run &run : runs)
    for (int cell = run.first; cell < run.last; ++cell)
      all.push_back(cell);
  return all;
}

void SparseField::add(double factor, const SparseField &other)
{
  for (const Run &piece : other.runs)
  {
    const Run &run = *std::partition_point(runs.begin(), runs.end(),
                                           [&](const Run &earlier) { return earlier.last <= piece.first; });
    kernels::add_scaled((piece.last - piece.first) * n, factor, &other.values[piece.offset],
                        &values[run.offset + (piece.first - run.first) * n]);
  }
}

template <class Use>
void SparseField::for_each_piece(int first, int last, const Use &use) const
{
  auto run = std::partition_point(runs.begin(), runs.end(),
                                  [&](const Run &earlier) { return earlier.last <= first; });
  for (; run != runs.end() && run->first < last; ++run)
  {
    const int from = std::max(first, run->first), to = std::min(last, run->last);
    use((to - from) * n, &values[run->offset + (from - run->first) * n], (from - first) * n);
  }
}

void SparseField::add_to(int first, int last, double factor, double *y) const
{
  for_each_piece(first, last, [&](std::size_t size, const double *piece, std::size_t at)
                 { kernels::add_scaled(size, factor, piece, y + at); });
}

double SparseField::dot(int first, int last, const double *x) const
{
  double sum = 0;
  for_each_piece(first, last, [&](std::size_t size, const double *piece, std::size_t at)
                 { sum += kernels::dot(size, piece, x + at); });
  return sum;
}

const double *SparseField::dense_rows(int first, int last) const
{
  const double *rows = nullptr;
  for_each_piece(first, last, [&](std::size_t size, const double *piece, std::size_t)
                 { rows = size == (last - first) * n ? piece : nullptr; });
  return rows;
}

void SparseField::for_each_run(int first, int last, double factor, const RunVisitor &visit) const
{
  for_each_piece(
      first, last, [&](std::size_t size, const double *piece, std::size_t at)
      { visit(first + static_cast<int>(at / n), first + static_cast<int>((at + size) / n), factor, piece); });
}

Force &Force::add(double factor, const std::shared_ptr<const SparseField> &field)
{
  const auto same =
      std::find_if(terms.begin(), terms.end(), [&](const auto &term) { return term.second == field; });
  if (same != terms.end())
    same->first += factor;
  else if (factor != 0)
    terms.emplace_back(factor, field);
  return *this;
}

Force &Force::add(double factor, const Force &other)
{
  for (const auto &[own_factor, field] : other.terms)
    add(factor * own_factor, field);
  return *this;
}

void Force::add_to(int first, int last, double *y) const
{
  for (const auto &[factor, field] : terms)
    field->add_to(first, last, factor, y);
}

double Force::dot(int first, int last, const double *x) const
{
  double sum = 0;
  for (const auto &[factor, field] : terms)
    sum += factor * field->dot(first, last, x);
  return sum;
}

void Force::for_each_run(int first, int last, const RunVisitor &visit) const
{
  for (const auto &[factor, field] : terms)
    field->for_each_run(first, last, factor, visit);
}

const double *Force::dense_rows(int first, int last) const
{
  for (const auto &[factor, field] : terms)
    if (const double *rows = field->dense_rows(first, last))
      return rows;
  return nullptr;
}
} // namespace splitwave
