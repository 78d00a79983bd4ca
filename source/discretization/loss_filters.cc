#include "discretization/loss_filters.h"

#include "discretization/batch_blocks.h"

#include <splitwave/base/errors.h>

#include <cassert>

namespace splitwave
{
namespace
{
constexpr int volume = Losses::Port::volume;

const Losses::Port *port_on(const std::vector<Losses::Port> &ports, int face)
{
  const auto found = std::ranges::find(ports, face, &Losses::Port::face);
  return found == ports.end() ? nullptr : &*found;
}
} // namespace

template <class Real>
LossFilters<Real>::LossFilters(const BatchedStiffness<Real> &stiffness, const Losses &losses, double step,
                               bool lags, const std::vector<Losses::Record> &records, const Field &v)
    : stiffness(stiffness), space(stiffness.space), losses(losses), traces(space), step(step), lags(lags),
      banks(stiffness.batches.size()), in_cell(space.n), on_face(traces.n), signals((space.dim + 2) * space.n)
{
  std::map<std::vector<Real>, std::size_t> known;
  for (int batch = 0; batch < stiffness.batches.size(); ++batch)
    plan(batch, known);
  memories = {stiffness.batches, [&](int batch)
              {
                const Bank last = covers(batch) ? banks[batch].back() : Bank{};
                return last.first_memory + last.n_memories() * last.n;
              }};
  excess_masses = symmetric_blocks<Real>(
      stiffness.batches, space.n, space.mesh.n_cells(),
      [&](int cell) { return drags(stiffness.batches.place(cell).batch) && space.mass.varies_in(cell); },
      [&](int cell, double *block) { space.mass.add_excess(cell, block); });

  Unit first;
  first.admit(step * stiffness.magnitude(v), [](double) {});
  for (const Losses::Record &record : records)
    first.admit(step * largest_of(record), [](double) {});
  current_unit = first.size();
  for (int batch = 0; batch < stiffness.batches.size(); ++batch)
    if (covers(batch))
      load(batch, records, v);
}

template <class Real>
auto LossFilters<Real>::ports_in(int batch) const -> std::vector<Ports>
{
  std::vector<Ports> ports;
  for (const int cell : stiffness.batches.cells(batch))
    ports.push_back(losses.ports(cell));
  return ports;
}

/// Banks with equal coefficients share them, so that a constant Q adds none to the traffic.
template <class Real>
void LossFilters<Real>::plan(int batch, std::map<std::vector<Real>, std::size_t> &known)
{
  const std::vector<Ports> ports = ports_in(batch);
  for (int face = volume, n_rows = 0; face <= space.dim; ++face)
  {
    Bank bank{face, face == volume ? space.n : traces.n};
    for (const Ports &own : ports)
      if (const Losses::Port *port = port_on(own, face))
      {
        bank.n_relaxations = std::max(bank.n_relaxations, static_cast<int>(port->filter.relaxations.size()));
        bank.n_resonances = std::max(bank.n_resonances, static_cast<int>(port->filter.resonances.size()));
      }
    const int count = bank.n_memories();
    if (count == 0)
      continue;
    assert(bank.n_relaxations == 0 || bank.n_resonances == 0);

    std::vector<Real> values((2 * count + bank.n_relaxations) * Row::width);
    for (int lane = 0; lane < std::ssize(ports); ++lane)
      if (const Losses::Port *port = port_on(ports[lane], face))
      {
        const auto set = [&](int row, double value)
        { values[row * Row::width + lane] = static_cast<Real>(value); };
        const SteppedFilter stepped(port->filter, step);
        const double scale = space.scale(stiffness.batches.cells(batch)[lane]);
        const double factor = face == volume ? -step : -step * port->weight * scale * scale;
        for (int k = 0; k < port->filter.n_memories(); ++k)
        {
          set(k, factor * stepped.outputs[k]);
          set(count + k, stepped.gains[k]);
        }
        int row = 2 * count;
        for (const auto [pole, strength] : port->filter.relaxations)
          set(row++, strength / pole);
      }
    const auto [entry, is_new] = known.try_emplace(values, coefficients.size());
    for (auto row = values.begin(); is_new && row != values.end(); row += Row::width)
      std::copy_n(row, Row::width, coefficients.emplace_back().lanes);
    bank.first_coefficient = entry->second;
    bank.first_memory = n_rows;
    n_rows += count * bank.n;
    banks[batch].push_back(bank);
  }
}

template <class Real>
bool LossFilters<Real>::is_at_rest(int batch) const
{
  return std::ranges::all_of(banks[batch],
                             [&](const Bank &bank)
                             {
                               return stiffness.arithmetic.largest(bank.n_memories() * bank.n,
                                                                   memories[batch] + bank.first_memory) == 0;
                             });
}

template <class Real>
void LossFilters<Real>::measure_in(double new_unit)
{
  if (new_unit != current_unit)
    memories.multiply(current_unit / new_unit);
  current_unit = new_unit;
}

template <class Real>
void LossFilters<Real>::add_kick(int batch, Row *kick)
{
  for (const Bank &bank : banks[batch])
  {
    const Row *outputs = &coefficients[bank.first_coefficient], *own = memories[batch] + bank.first_memory;
    if (bank.face == volume && excess_masses[batch] == nullptr)
    {
      filtering.add_weighted(bank.n, bank.n_memories(), outputs, own, kick);
      continue;
    }
    Row *output = bank.face == volume ? in_cell.data() : on_face.data();
    std::fill_n(output, bank.n, Row{});
    filtering.add_weighted(bank.n, bank.n_memories(), outputs, own, output);
    if (bank.face == volume)
      stiffness.arithmetic.add_symmetric(space.n, excess_masses[batch], output, kick);
    else
      stiffness.arithmetic.multiply(traces.from_face[bank.face], output, in_cell.data());
    stiffness.arithmetic.add(space.n, kick, 1, in_cell.data(), kick);
  }
}

template <class Real>
auto LossFilters<Real>::signal_of(const Bank &bank, const Row *rate) -> const Row *
{
  if (bank.face == volume)
    return rate;
  stiffness.arithmetic.multiply(traces.to_face[bank.face], rate, on_face.data());
  return on_face.data();
}

template <class Real>
void LossFilters<Real>::advance(int batch, const Row *rate, const Row *kick)
{
  if (covers(batch))
    stiffness.arithmetic.add(space.n, rate, Real(0.5), kick, in_cell.data());
  for (const Bank &bank : banks[batch])
  {
    const Row *gains = &coefficients[bank.first_coefficient + bank.n_memories()];
    const Row *mean = signal_of(bank, in_cell.data());
    Row *own = memories[batch] + bank.first_memory;
    if (bank.n_relaxations > 0)
      filtering.relax(bank.n, bank.n_relaxations, gains, mean, own);
    else
      filtering.resonate(bank.n, bank.n_resonances, gains, mean, own);
  }
}

template <class Real>
void LossFilters<Real>::set_dragged(int batch, double its_unit, Row *momentum) const
{
  const Bank &bank = banks[batch].front();
  std::fill_n(momentum, space.n, Row{});
  filtering.add_weighted(space.n, bank.n_relaxations,
                         &coefficients[bank.first_coefficient + 2 * bank.n_memories()], memories[batch],
                         momentum);
  for (int i = 0; i < space.n && its_unit != current_unit; ++i)
    for (Real &value : momentum[i].lanes)
      value = static_cast<Real>(current_unit / its_unit * value);
}

template <class Real>
std::size_t LossFilters<Real>::record_size(const Ports &ports) const
{
  std::size_t size = 0;
  for (const Losses::Port &port : ports)
    size += port.filter.n_memories() * (port.face == volume ? space.n : traces.n);
  return size;
}

template <class Real>
void LossFilters<Real>::take_signals(int batch, const Field &v)
{
  stiffness.gather(batch, v, step / current_unit, signals.data());
  for (const Bank &bank : banks[batch])
    if (bank.face != volume)
      stiffness.arithmetic.multiply(traces.to_face[bank.face], signals.data(),
                                    &signals[(bank.face + 1) * space.n]);
}

template <class Real>
template <class Use>
void LossFilters<Real>::for_each_port(const Ports &ports, int lane, std::span<double> record, const Use &use)
{
  const double physical = current_unit / step;
  for (const Losses::Port &port : ports)
  {
    signal.resize(port.face == volume ? space.n : traces.n);
    for (std::size_t i = 0; i < signal.size(); ++i)
      signal[i] = physical * signals[(port.face + 1) * space.n + i][lane];
    const std::size_t size = port.filter.n_memories() * signal.size();
    use(port, signal, record.first(size));
    record = record.subspan(size);
  }
}

template <class Real>
template <class Use>
void LossFilters<Real>::for_each_memory(const Ports &ports, Batches::Place place, std::span<double> record,
                                        const Use &use)
{
  double *value = record.data();
  for (const Bank &bank : banks[place.batch])
    if (const Losses::Port *port = port_on(ports, bank.face))
    {
      Row *rows = memories[place.batch] + bank.first_memory;
      for (int row = 0, n_rows = port->filter.n_memories() * bank.n; row < n_rows; ++row)
        use(rows[row][place.lane], *value++);
    }
}

template <class Real>
void LossFilters<Real>::load(int batch, const std::vector<Losses::Record> &records, const Field &v)
{
  take_signals(batch, v);
  const double per_physical = step / current_unit;
  int lane = 0;
  for (const int cell : stiffness.batches.cells(batch))
  {
    const Ports ports = losses.ports(cell);
    Losses::Record record = records.empty() ? Losses::Record(record_size(ports)) : records[cell];
    if (record.size() != record_size(ports))
      throw InputError("The stored walls and attenuation have ", record.size(),
                       " values in a cell, which does not fit this case. Start the run again.");
    if (lags)
      for_each_port(ports, lane, record,
                    [&](const Losses::Port &port, std::span<const double> w, std::span<double> values)
                    { port.filter.step_explicitly(-step / 2, w, values); });
    for_each_memory(ports, {batch, lane++}, record,
                    [&](Real &stored, double value) { stored = static_cast<Real>(per_physical * value); });
  }
}

template <class Real>
void LossFilters<Real>::visit_records(const Field &v, const Losses::RecordVisitor &visit)
{
  const double physical = current_unit / step;
  Losses::Record record;
  for (int batch = 0; batch < stiffness.batches.n_owned(); ++batch)
  {
    if (!covers(batch))
      continue;
    take_signals(batch, v);
    int lane = 0;
    for (const int cell : stiffness.batches.cells(batch))
    {
      const Ports ports = losses.ports(cell);
      record.resize(record_size(ports));
      for_each_memory(ports, {batch, lane}, record,
                      [&](Real stored, double &value) { value = physical * stored; });
      if (lags)
        for_each_port(ports, lane, record,
                      [&](const Losses::Port &port, std::span<const double> w, std::span<double> values)
                      { port.filter.step_implicitly(step / 2, w, values); });
      visit(cell, ports, record);
      ++lane;
    }
  }
}

template class LossFilters<float>;
template class LossFilters<double>;
} // namespace splitwave
