#pragma once

#include "discretization/batched_stiffness.h"
#include "discretization/face_traces.h"
#include "discretization/losses.h"
#include "kernels/filters.h"

namespace splitwave
{
/// The memories of Losses on rows, and their work on one batch. They have the unit of the rates, which is u
/// per step. A *kick* is a change of the rate.
template <class Real>
class LossFilters
{
public:
  using Row = kernels::Row<Real>;

  /// The last three are as in Losses::restore and Losses::prepare.
  LossFilters(const BatchedStiffness<Real> &stiffness, const Losses &losses, double step, bool lags,
              const std::vector<Losses::Record> &records, const Field &v);

  bool covers(int batch) const { return !banks[batch].empty(); }
  bool is_at_rest(int batch) const;
  void fetch(int batch) const { memories.fetch(batch); }

  /// What a 1 in a row stands for.
  double unit() const { return current_unit; }
  void measure_in(double new_unit);

  /// Adds the part of the filters' kick that is known before the step. B has the rest.
  void add_kick(int batch, Row *kick);

  /// Follows a step in which `rate` gets this whole kick.
  void advance(int batch, const Row *rate, const Row *kick);

  /// A lossy medium drags masses along. This sets their momentum, as a rate of the cell's own mass.
  bool drags(int batch) const { return covers(batch) && banks[batch].front().face == Losses::Port::volume; }
  void set_dragged(int batch, double its_unit, Row *momentum) const;

  /// For the rank's own cells.
  void visit_records(const Field &v, const Losses::RecordVisitor &visit);

private:
  /// The filters of a batch on one face, or in the volume. A cell with fewer terms has zeros for the rest.
  struct Bank
  {
    int face;
    int n; ///< The rows of its signal.
    int n_relaxations = 0;
    int n_resonances = 0;
    int first_memory = 0;
    std::size_t first_coefficient = 0; ///< Of the outputs, the gains, and in the volume the dragged masses.

    int n_memories() const { return n_relaxations + 2 * n_resonances; }
  };

  using Ports = std::vector<Losses::Port>;

  std::vector<Ports> ports_in(int batch) const;
  void plan(int batch, std::map<std::vector<Real>, std::size_t> &known);
  const Row *signal_of(const Bank &bank, const Row *rate);

  /// Calls `use(port, signal, values)` for each of a cell's ports, with v there and its part of the record.
  template <class Use>
  void for_each_port(const Ports &ports, int lane, std::span<double> record, const Use &use);

  /// Calls `use(stored, value)` for each entry of a cell's record, with the entry in the rows that holds it.
  template <class Use>
  void for_each_memory(const Ports &ports, Batches::Place place, std::span<double> record, const Use &use);

  std::size_t record_size(const Ports &ports) const;
  void take_signals(int batch, const Field &v);
  void load(int batch, const std::vector<Losses::Record> &records, const Field &v);

  const BatchedStiffness<Real> &stiffness;
  const Space &space;
  const Losses &losses;
  const kernels::FilterKernels<Real> &filtering = kernels::FilterKernels<Real>::chosen();
  const FaceTraces<Real> traces;
  const double step;
  const bool lags;
  double current_unit = 1;
  std::vector<std::vector<Bank>> banks; ///< For each batch.
  kernels::RowVector<Real> coefficients;
  BatchField<Real> memories;
  BatchField<Real> excess_masses; ///< M - 1, in lossy cells whose speed varies.
  kernels::RowVector<Real> in_cell, on_face;
  kernels::RowVector<Real> signals; ///< v in the volume and on each face, for the records.
  std::vector<double> signal;
};
} // namespace splitwave
