#include "physics/losses/curve_fit.h"

#include <splitwave/kernels/block_matrix.h>

#include <algorithm>
#include <numeric>

namespace splitwave
{
namespace
{
/// A choice of the unknowns, with the curve that it gives.
struct Trial
{
  Trial(const Curve &curve, std::vector<Unknown> chosen)
      : unknowns(std::move(chosen)), values(curve.n_samples), derivatives(curve.n_samples * unknowns.size())
  {
    curve.evaluate(unknowns, values.data(), derivatives.data());
    for (std::size_t sample = 0; sample < curve.n_samples; ++sample)
      for (const double part : curve.misfit(sample, values[sample]))
        cost += part * part;
  }

  std::vector<Unknown> unknowns;
  std::vector<Complex> values, derivatives;
  double cost = 0;
};

/// J^T J and J^T r, for the misfits r and their Jacobian J.
class NormalEquations
{
public:
  NormalEquations(const Curve &curve, const Trial &trial)
      : unknowns(trial.unknowns), n(unknowns.size()), matrix(n * n), gradient(n)
  {
    std::vector<double> row(n);
    for (std::size_t sample = 0; sample < curve.n_samples; ++sample)
    {
      const Complex value = trial.values[sample];
      const double shift = 1e-7 * (std::abs(value.real()) + std::abs(value.imag()) + 1e-2);
      const Misfit here = curve.misfit(sample, value), right = curve.misfit(sample, value + shift),
                   above = curve.misfit(sample, value + Complex(0, shift));
      for (std::size_t part = 0; part < here.size(); ++part)
      {
        const double of_real = (right[part] - here[part]) / shift,
                     of_imaginary = (above[part] - here[part]) / shift;
        for (std::size_t i = 0; i < n; ++i)
        {
          const Complex derivative = trial.derivatives[sample * n + i];
          row[i] = of_real * derivative.real() + of_imaginary * derivative.imag();
          gradient[i] += row[i] * here[part];
          for (std::size_t j = 0; j <= i; ++j)
            matrix[i * n + j] += row[i] * row[j];
        }
      }
    }
  }

  /// An unknown that presses against a bound stays there.
  std::vector<Unknown> stepped(double caution) const
  {
    std::vector<std::size_t> moving;
    double largest = 0;
    for (std::size_t i = 0; i < n; ++i)
      if (gradient[i] > 0 ? unknowns[i].value > unknowns[i].lowest : unknowns[i].value < unknowns[i].highest)
      {
        moving.push_back(i);
        largest = std::max(largest, matrix[i * n + i]);
      }
    std::vector<double> block;
    for (const std::size_t i : moving)
      for (const std::size_t j : moving)
        block.push_back(matrix[std::max(i, j) * n + std::min(i, j)] +
                        (i == j ? caution * (matrix[i * n + i] + 1e-9 * largest) : 0));
    std::vector<Unknown> next = unknowns;
    if (!invert_block(static_cast<int>(moving.size()), block.data()))
      return next;
    auto entry = block.begin();
    for (const std::size_t i : moving)
    {
      for (const std::size_t j : moving)
        next[i].value -= *entry++ * gradient[j];
      next[i].value = std::clamp(next[i].value, next[i].lowest, next[i].highest);
    }
    return next;
  }

private:
  std::vector<Unknown> unknowns;
  std::size_t n;
  std::vector<double> matrix; ///< Its lower triangle.
  std::vector<double> gradient;
};
} // namespace

double refine(const Curve &curve, std::vector<Unknown> &unknowns, int n_steps)
{
  constexpr double most_caution = 1e8, least_caution = 1e-10, least_gain = 1e-5;
  Trial best(curve, unknowns);
  double caution = 1e-2;
  for (int step = 0; step < n_steps; ++step)
  {
    const NormalEquations equations(curve, best);
    const double before = best.cost;
    for (; caution < most_caution; caution *= 5)
      if (Trial next(curve, equations.stepped(caution)); next.cost < before)
      {
        best = std::move(next);
        break;
      }
    caution = std::max(caution / 5, least_caution);
    if (!(best.cost < (1 - least_gain) * before))
      break;
  }
  unknowns = best.unknowns;
  return best.cost;
}

std::vector<double> geometric_series(double first, double last, int count)
{
  std::vector<double> series(count);
  for (int k = 0; k < count; ++k)
    series[k] = first * std::pow(last / first, count == 1 ? 0.5 : k / (count - 1.0));
  return series;
}
} // namespace splitwave
