#pragma once

#include "discretization/batches.h"

namespace splitwave
{
/// The batches that the wave has reached. An explicit step carries it one cell further at most, so the others
/// can sleep until a neighbour is heard. None goes back to sleep.
class WaveFront
{
public:
  /// A value is heard if it passes this share of the largest input. That is so far below rounding that
  /// results do not depend on the batches, and so not on the ranks.
  template <class Real>
  static constexpr double audible = sizeof(Real) < sizeof(double) ? 1e-11 : 1e-22;

  explicit WaveFront(const Batches &batches) : batches(batches), heard(batches.size()), awake(batches.size())
  {
  }

  bool has_heard(int batch) const { return heard[batch] != 0; }

  void hear(int batch)
  {
    if (!has_heard(batch))
      newly_heard.push_back(batch);
    heard[batch] = 1;
  }

  void keep_awake(int batch) { put_on_duty(batches, batch, awake); }

  /// Between sweeps.
  void spread()
  {
    for (const int batch : newly_heard)
      for (const int other : batches.neighbours(batch))
        if (other < batches.n_owned())
          put_on_duty(batches, other, awake);
    newly_heard.clear();
  }

  std::span<const Duty> duties() const { return awake; }

private:
  const Batches &batches;
  std::vector<std::uint8_t> heard;
  std::vector<int> newly_heard;
  std::vector<Duty> awake;
};
} // namespace splitwave
