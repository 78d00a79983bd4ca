#include <splitwave/simulation/summary.h>

#include <splitwave/base/log.h>
#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/kernels/simd.h>

#include <nlohmann/json.hpp>

namespace splitwave
{
namespace
{
/// How many systems each solver has, over all ranks.
std::map<std::string, int> count_solvers(const Integrator &integrator)
{
  std::vector<char> letters;
  for (const std::string &name : integrator.solvers())
    if (integrator.overlap() > 0 || parallel::is_root())
    {
      letters.insert(letters.end(), name.begin(), name.end());
      letters.push_back('\n');
    }
  letters = parallel::all_gather(letters);
  std::map<std::string, int> counts;
  std::replace(letters.begin(), letters.end(), '+', '\n');
  for (const std::string &name : split(trimmed({letters.data(), letters.size()}), '\n'))
    ++counts[name];
  return counts;
}
} // namespace

void write_summary(const Case &run, const Discretization &discretization, const Outcome &outcome,
                   OutputDirectory &directory)
{
  const Space &space = discretization.space;
  const std::int64_t n_dofs = space.mesh.n_global * space.n;
  double measure = 0;
  for (const Cell &cell : space.mesh.owned())
    measure += Geometry(cell, space.dim).measure;
  const std::map<std::string, int> solvers = count_solvers(*run.integrator);
  std::vector<std::string> solver_names(solvers.size());
  std::transform(solvers.begin(), solvers.end(), solver_names.begin(),
                 [](const auto &entry) { return entry.first; });

  nlohmann::ordered_json summary{{"version", SPLITWAVE_VERSION},
                                 {"dimension", space.dim},
                                 {"degree", space.scheme.degree},
                                 {"cells", space.mesh.n_global},
                                 {"dofs", n_dofs},
                                 {"measure", parallel::sum(measure)},
                                 {"subdomains", outcome.n_subdomains},
                                 {"ranks", parallel::size()},
                                 {"integrator", run.integrator_name},
                                 {"solver", solvers.empty() ? "none" : join(solver_names, "+")},
                                 {"systems_by_solver", solvers},
                                 {"simd", kernels::instruction_set()},
                                 {"steps", outcome.clock.last_step + (outcome.clock.end < run.end ? 1 : 0)},
                                 {"time_step", outcome.clock.tau},
                                 {"step_limit", outcome.limit.estimated},
                                 {"l2_norm_u", l2_norm(space, outcome.state.u)},
                                 {"l2_norm_v", l2_norm(space, outcome.state.v)},
                                 {"energy", outcome.energy}};
  if (const std::optional<double> modified = run.integrator->modified_energy(outcome.state, outcome.energy))
    summary["modified_energy"] = *modified;
  if (run.exact_u)
    summary["error_l2_u"] = CellIntegrals(space).distance(outcome.state.u, [&](const Position &x)
                                                          { return (*run.exact_u)(x, run.end); });
  if (outcome.error)
    summary["estimated_error"] = {{"mesh", outcome.error->mesh}, {"step", outcome.error->step.value_or(NAN)}};
  if (run.removes_dispersion)
    summary["steps_past_end"] = outcome.steps_past_end;
  if (outcome.sound)
    summary["response_band"] = outcome.sound->band;
  if (outcome.sound && run.writes_wav)
  {
    summary["wav_gain"] = outcome.sound->wav_gain;
    summary["wav_files"] = outcome.sound->wav_files;
  }

  const Timings &seconds = outcome.seconds;
  const double cost = 1e9 * seconds.stepping / static_cast<double>(n_dofs) /
                      static_cast<double>(std::max<std::int64_t>(outcome.steps_taken, 1));
  const Exchange &exchange = discretization.exchange;
  summary["seconds"] = {{"mesh", seconds.mesh},
                        {"setup", seconds.setup},
                        {"stepping", seconds.stepping},
                        {"output", seconds.output},
                        {"total", seconds.total}};
  if (run.removes_dispersion)
    summary["seconds"]["dispersion"] = seconds.dispersion;
  summary["ns_per_dof_step"] = cost;
  summary["peak_mib"] = parallel::sum(peak_memory_bytes()) / (1 << 20);
  summary["largest_rank"] = {
      {"peak_mib", parallel::max(peak_memory_bytes()) / (1 << 20)},
      {"cells", std::llround(parallel::max(space.mesh.n_owned))},
      {"halo_cells", std::llround(parallel::max(space.mesh.n_cells() - space.mesh.n_owned))},
      {"neighbours", std::llround(parallel::max(exchange.n_neighbours()))},
      {"bytes_per_step", std::llround(parallel::max(static_cast<double>(exchange.bytes_sent())))}};
  summary["exchange_rounds"] = exchange.n_rounds();
  directory.write(files::summary, summary.dump(2) + "\n");
  log::info("Done in ", rounded_down(seconds.total), " s",
            cost > 0 ? text(", at ", rounded_down(cost), " ns per unknown and step") : "",
            ". The results are in ", directory.path.string(), '.');
}
} // namespace splitwave
