// Times the kernels on a case's mesh, beside the machine's limits and Trilinos's sparse product.
//
//     kernel_benchmark CASE.prm [PATH=VALUE]...

#include "case_main.h"
#include "solvers/sparse_product.h"
#include "timing.h"

#include <splitwave/base/hash.h>
#include <splitwave/decomposition/subdomain.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/kernels/simd.h>
#include <splitwave/solvers/sweeper.h>

namespace
{
using namespace splitwave;

/// In GB/s, from a dot product of two arrays of this many bytes together.
double read_bandwidth(std::size_t bytes)
{
  const AlignedVector<double> values(bytes / sizeof(double), 1);
  const std::size_t half = values.size() / 2, repeats = 1 + (16 << 20) / bytes;
  return static_cast<double>(bytes * repeats) /
         best_time(
             [&]
             {
               for (std::size_t repeat = 0; repeat < repeats; ++repeat)
                 kernels::dot(half, values.data(), values.data() + half);
             });
}

BlockMatrix step_matrix(const Space &space, std::span<const int> cells, double tau)
{
  BlockMatrix matrix = assemble_swip(space, cells).stiffness;
  for (int row = 0; row < matrix.n_rows(); ++row)
    for (int i = 0; i < space.n; ++i)
      matrix.block(row, 0)[i * space.n + i] += 4 / (tau * tau);
  return matrix;
}

/// In nanoseconds for each unknown that is swept, overlaps included.
double time_per_sweep(const Space &space, int n_layers, double tau, const Field &b)
{
  std::vector<Sweeper> sweepers;
  double n_values = 0;
  for (const Subdomain &subdomain : find_subdomains(space.mesh, space.topology, n_layers))
  {
    sweepers.emplace_back(step_matrix(space, subdomain.overlap, tau), space.dim + 1);
    n_values += static_cast<double>(subdomain.overlap.size()) * space.n;
  }
  constexpr int n_sweeps = 6;
  return best_time(
             [&]
             {
               for (Sweeper &sweeper : sweepers)
                 sweeper.start(b.data(), 1, n_sweeps, 1.1);
             }) /
         n_sweeps / n_values;
}

double time_sparse_product(const Space &space)
{
  std::vector<int> cells(space.mesh.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  const auto product = methods::sparse_product({assemble_swip(space, cells).stiffness, space.dim});
  return best_time(product) / static_cast<double>(space.n_values());
}

nlohmann::ordered_json measure(const Case &run, const Layout &layout, const Space &space)
{
  Field x(space.n_values());
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] = noise(k);

  const kernels::FlushDenormals fast_arithmetic;
  return {{"simd", kernels::instruction_set()},
          {"sweep_ns",
           time_per_sweep(space, run.integrator->overlap(), run.step.value_or(layout.ordinary_step), x)},
          {"trilinos_product_ns", time_sparse_product(space)},
          {"peak_double_gflops", peak_gflops()},
          {"l2_gb_per_s", read_bandwidth(256 << 10)},
          {"l3_gb_per_s", read_bandwidth(8 << 20)},
          {"memory_gb_per_s", read_bandwidth(1 << 30)}};
}
} // namespace

int main(int argc, char **argv)
{
  return measure_case(argc, argv, measure);
}
