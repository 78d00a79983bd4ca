#include "physics/losses/admittance.h"

#include <numeric>

namespace splitwave
{
Complex Resonance::at(Complex s) const
{
  const Complex q = s / pole;
  return high + (of_x() + of_y() * q) / (1.0 + q * (2 * damping + q));
}

Complex Admittance::at(Complex s) const
{
  Complex sum = constant;
  for (const auto [pole, strength] : relaxations)
    sum += strength * s / (s + pole);
  for (const Resonance &term : resonances)
    sum += term.at(s);
  return sum;
}

double Admittance::energy(std::span<const double> memories) const
{
  const std::size_t n = memories.empty() ? 0 : memories.size() / n_memories();
  const auto product = [n](const double *a, const double *b) { return std::inner_product(a, a + n, b, 0.0); };
  const double *x = memories.data();
  double sum = 0;
  for (const auto [pole, strength] : relaxations)
  {
    sum += strength / (2 * pole) * product(x, x);
    x += n;
  }
  for (const auto [pole, damping, low, middle, high] : resonances)
  {
    const double *y = x + n, shared = damping * middle + (low + high) / (4 * damping);
    sum += ((shared + damping * low) * product(x, x) + (low + high) * product(x, y) +
            (shared + damping * high) * product(y, y)) /
           pole;
    x += 2 * n;
  }
  return sum;
}

void Admittance::step_implicitly(double length, std::span<const double> signal,
                                 std::span<double> memories) const
{
  double *x = memories.data();
  for (const Relaxation &term : relaxations)
  {
    const double gain = length * term.pole / (1 + length * term.pole);
    for (const double w : signal)
    {
      *x += gain * (w - *x);
      ++x;
    }
  }
  for (const Resonance &term : resonances)
  {
    const double h = length * term.pole;
    double *y = x + signal.size();
    for (const double w : signal)
    {
      *y = (*y + h * (w - *x)) / (1 + h * (2 * term.damping + h));
      *x++ += h * *y++;
    }
    x = y;
  }
}

void Admittance::step_explicitly(double length, std::span<const double> signal,
                                 std::span<double> memories) const
{
  double *x = memories.data();
  for (const Relaxation &term : relaxations)
    for (const double w : signal)
    {
      *x += length * term.pole * (w - *x);
      ++x;
    }
  for (const Resonance &term : resonances)
  {
    const double h = length * term.pole;
    double *y = x + signal.size();
    for (const double w : signal)
    {
      const double push = w - *x - 2 * term.damping * *y;
      *x++ += h * *y;
      *y++ += h * push;
    }
    x = y;
  }
}

SteppedFilter::SteppedFilter(const Admittance &filter, double step) : constant(filter.at(2 / step).real())
{
  for (const auto [pole, strength] : filter.relaxations)
  {
    const double h = pole * step / 2;
    outputs.push_back(-strength / (1 + h));
    gains.push_back(2 * h / (1 + h));
  }
  for (const Resonance &term : filter.resonances)
  {
    const double h = term.pole * step / 2, share = 1 / (1 + h * (2 * term.damping + h));
    const double of_y = share * (term.of_y() + h * term.of_x());
    outputs.insert(outputs.end(), {term.of_x() - h * of_y, of_y});
    gains.insert(gains.end(), {h, 2 * share});
  }
}
} // namespace splitwave
