#pragma once

#include <splitwave/integrators/interface.h>
#include <splitwave/output/receiver/interface.h>

namespace splitwave
{
/// Samples u at the receivers without a message, and adds the ranks' shares up at intervals.
class Traces
{
public:
  /// Collective.
  Traces(const Discretization &discretization, const std::vector<Instance<Receiver>> &receivers);

  void record(double t, const Integrator &integrator);

  /// Collective. The rows since the last call: each a time, and a value for each receiver.
  std::vector<double> collect();

  std::vector<std::string> names;
  std::vector<Position> positions;

private:
  struct Probe
  {
    std::size_t column;
    int cell;
    std::vector<double> weights;
  };

  std::vector<Probe> probes;
  std::vector<double> rows;
  std::vector<double> coefficients;
};
} // namespace splitwave
