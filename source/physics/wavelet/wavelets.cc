#include "physics/wavelet/samples.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/base/table.h>

#include <numbers>

namespace splitwave
{
using std::numbers::pi;

class NoWavelet : public Wavelet
{
public:
  double at(double) const override { return 1; }
};

/// A bell around its delay, or a function derived from one.
class Pulse : public TimedWavelet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Frequency", "", "f, in cycles per unit of time.");
    declare(prm, "Delay", "", "The time of the peak. 1.2/f, if left out.");
  }

  void initialize(const Parameters &parameters) override
  {
    peak_frequency = parameters.positive("Frequency");
    delay = parameters.has("Delay") ? parameters.number("Delay") : 1.2 / peak_frequency;
  }

  double frequency() const override { return peak_frequency; }

  std::optional<TimeSpan> support() const override
  {
    return TimeSpan{delay - 2 / peak_frequency, delay + 2 / peak_frequency};
  }

protected:
  double q(double t) const { return std::pow(pi * peak_frequency * (t - delay), 2); }

private:
  double peak_frequency = 0;
  double delay = 0;
};

class Ricker : public Pulse
{
public:
  double at(double t) const override { return (1 - 2 * q(t)) * std::exp(-q(t)); }
};

class Gaussian : public Pulse
{
public:
  double at(double t) const override { return std::exp(-q(t)); }
};

class ToneBurst : public TimedWavelet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Frequency", "", "f, in cycles per unit of time.");
    declare(prm, "Cycles", "5", "N, the length of the burst.");
    declare(prm, "Delay", "0", "When it starts.");
  }

  void initialize(const Parameters &parameters) override
  {
    tone = parameters.positive("Frequency");
    n_cycles = parameters.positive("Cycles");
    delay = parameters.number("Delay");
  }

  double at(double t) const override
  {
    const double cycles = tone * (t - delay);
    return cycles > 0 && cycles < n_cycles
               ? std::sin(2 * pi * cycles) * std::pow(std::sin(pi * cycles / n_cycles), 2)
               : 0;
  }

  double frequency() const override { return tone; }
  std::optional<TimeSpan> support() const override { return TimeSpan{delay, delay + n_cycles / tone}; }

private:
  double tone = 0;
  double n_cycles = 0;
  double delay = 0;
};

/// A wavelet of the user's own, whose frequency only the user knows.
class OwnWavelet : public TimedWavelet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Frequency", "",
            "Its main frequency, if the automatic step and the warnings should heed it.");
  }

  void initialize(const Parameters &parameters) override
  {
    stated_frequency = parameters.has("Frequency") ? parameters.positive("Frequency") : 0;
  }

  double frequency() const override { return stated_frequency; }

private:
  double stated_frequency = 0;
};

class FormulaWavelet : public OwnWavelet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Signal", "", "A formula in t.");
    OwnWavelet::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    OwnWavelet::initialize(parameters);
    signal = parameters.formula("Signal");
    if (signal.depends_on_space())
      parameters.reject("Signal", "a wavelet depends on t alone. Put x, y and z into Value.");
  }

  double at(double t) const override { return signal({}, t); }

private:
  Formula signal;
};

class SampledWavelet : public OwnWavelet
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "File", "", "A text file with two columns: rising times, and values. Or the values alone.");
    declare(prm, "Interval", "",
            "The time between the samples of a file of values alone. The first is at 0.");
    declare(prm, "Time scale", "1", "Multiplies the times, as 0.001 does for a file in milliseconds.");
    declare(prm, "Delay", "0", "Is added to the times, after `Time scale`.");
    OwnWavelet::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    OwnWavelet::initialize(parameters);
    const std::string file = parameters.input_file("File");
    const Table table = parse_table(read_bytes(file, limits::data_bytes), file);
    if (parameters.has("Interval"))
      take_values(table, parameters);
    else
      take_rows(table, file);

    const double scale = parameters.positive("Time scale"), delay = parameters.number("Delay");
    for (double &time : times)
      time = scale * time + delay;
    if (!std::isfinite(times.back() - times.front()) ||
        std::adjacent_find(times.begin(), times.end()) != times.end())
      parameters.reject("File", "its times overflow or run together. Check Interval, Time scale and Delay.");
  }

  std::optional<TimeSpan> support() const override { return TimeSpan{times.front(), times.back()}; }
  bool is_recorded() const override { return true; }

  double at(double t) const override
  {
    const double rounding = 1e-12 * (times.back() - times.front());
    if (t < times.front() - rounding || t > times.back() + rounding)
      return 0;
    const std::size_t next = std::upper_bound(times.begin() + 1, times.end() - 1, t) - times.begin();
    return std::lerp(values[next - 1], values[next], (t - times[next - 1]) / (times[next] - times[next - 1]));
  }

private:
  void take_values(const Table &table, const Parameters &parameters)
  {
    const double interval = parameters.positive("Interval");
    if (table.n_columns > 1 && table.lines.size() > 1)
      parameters.reject("Interval", "it is for a file of values alone, and this has ", table.n_columns,
                        " columns. If the first holds the times, remove Interval.");
    if (table.values.size() < 2)
      parameters.reject("File", "a wavelet needs 2 values or more.");
    values = table.values;
    for (std::size_t k = 0; k < values.size(); ++k)
      times.push_back(static_cast<double>(k) * interval);
  }

  void take_rows(const Table &table, const std::string &file)
  {
    if (table.n_columns != 2 || table.lines.size() < 2)
      throw InputError(file, ':', table.lines.front(),
                       ": a wavelet needs 2 columns, time and value, and 2 rows or more. ", "This has ",
                       table.n_columns, " and ", table.lines.size(),
                       ". For values alone, set Interval to the time between them.");
    for (std::size_t row = 0; row < table.lines.size(); ++row)
    {
      if (row > 0 && table.values[2 * row] <= times.back())
        throw InputError(file, ':', table.lines[row], ": the time ", table.values[2 * row],
                         " does not come after ", times.back(), ". Times must rise.");
      times.push_back(table.values[2 * row]);
      values.push_back(table.values[2 * row + 1]);
    }
  }

  std::vector<double> times;
  std::vector<double> values;
};

SPLITWAVE_REGISTER(Wavelet, NoWavelet, "none", "s = 1.");
SPLITWAVE_REGISTER(Wavelet, Ricker, "ricker", "s = (1 - 2q) exp(-q), with q = (pi f (t - Delay))^2.");
SPLITWAVE_REGISTER(Wavelet, Gaussian, "gaussian", "s = exp(-q), with q = (pi f (t - Delay))^2.");
SPLITWAVE_REGISTER(Wavelet, ToneBurst, "tone burst",
                   "s = sin(2 pi c) sin(pi c/N)^2 while c = f (t - Delay) is between 0 and N.");
SPLITWAVE_REGISTER(Wavelet, FormulaWavelet, "formula", "s = Signal.");
SPLITWAVE_REGISTER(Wavelet, SampledWavelet, "file",
                   "Linear between the samples of a file, and 0 before and after them.");
} // namespace splitwave
