#include <splitwave/solvers/interface.h>

#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>

#include "base/assertion.h"
#include "base/counts.h"

#include <utility>

namespace splitwave
{
namespace
{
template <class T>
typename parallel::Mail<T>::Delivery gather(std::span<const T> items)
{
  parallel::Mail<T> mail;
  for (const T &item : items)
    mail.post(0, item);
  return mail.deliver();
}

BlockMatrix gather(const BlockMatrix &matrix)
{
  const int n = matrix.block_size();
  std::vector<int> lengths, columns;
  for (int row = 0; row < matrix.n_rows(); ++row)
  {
    lengths.push_back(static_cast<int>(matrix.columns(row).size()));
    columns.insert(columns.end(), matrix.columns(row).begin(), matrix.columns(row).end());
  }
  const int n_entries = counted_in(parallel::count(columns.size() * n * n),
                                   "entries in the matrix that a serial solver gathers on one rank", "MPI",
                                   "Set Solver/Model = cg, or use domain splitting.");
  if (parallel::is_root()) // It holds them as they arrive, and as blocks.
    require_machine_memory(2.0 * sizeof(double) * n_entries, "Gathering the matrix for a serial solver");
  const std::vector<double> values = gather<double>({matrix.block(0, 0), columns.size() * n * n}).items;
  columns = gather<int>(columns).items;
  BlockMatrix whole(n);
  std::size_t first = 0;
  for (const int length : gather<int>(lengths).items)
    whole.add_row(std::span(columns).subspan(std::exchange(first, first + length), length));
  std::copy(values.begin(), values.end(), whole.block(0, 0));
  return whole;
}

/// Lets a serial solver serve all ranks. Amesos2's KLU2 would silently go wrong on a distributed matrix.
class Gathered : public Inverse
{
public:
  Gathered(const Solver &solver, LinearSystem system)
  {
    system.matrix = gather(system.matrix);
    system.row_stiffness = gather<double>(system.row_stiffness).items;
    system.is_distributed = false;
    if (parallel::is_root())
      serial = solver.prepare(std::move(system));
    serial_name = parallel::broadcast(serial ? serial->name() : "");
  }

  void solve(std::span<const double> b, std::span<double> x, double typical_norm) override
  {
    SPLITWAVE_ASSERT(b.size() == x.size());
    const auto [whole_b, owners] = gather(b);
    std::vector<double> whole_x(whole_b.size());
    if (serial)
      serial->solve(whole_b, whole_x, typical_norm);
    parallel::Mail<double> answers;
    for (std::size_t k = 0; k < whole_x.size(); ++k)
      answers.post(owners[k], whole_x[k]);
    const std::vector<double> own = answers.deliver().items;
    std::copy(own.begin(), own.end(), x.begin());
  }

  std::string name() const override { return serial_name; }

  void forget() override
  {
    if (serial)
      serial->forget();
  }

private:
  std::unique_ptr<Inverse> serial;
  std::string serial_name;
};
} // namespace

std::unique_ptr<Inverse> invert(const Solver &solver, LinearSystem system)
{
  SPLITWAVE_ASSERT(system.row_stiffness.empty() ||
                   std::ssize(system.row_stiffness) == system.matrix.n_rows());
  // Ifpack fails on a rank without rows.
  if (system.is_distributed &&
      (!solver.takes_distributed_systems() || parallel::any(system.matrix.n_rows() == 0)))
    return std::make_unique<Gathered>(solver, std::move(system));
  return solver.prepare(std::move(system));
}
} // namespace splitwave
