#include <splitwave/simulation/progress.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>

#include <nlohmann/json.hpp>

namespace splitwave
{
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Clock, first_step, first_time, last_step, end, tau)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(EnergySupply, now, peak)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Snapshot, time, file)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Progress, clock, step, time, supply, receivers_bytes, energy_bytes,
                                   snapshots, identity)

std::string Progress::to_json() const
{
  return nlohmann::json(*this).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void Resumption::check_same(const Progress::Identity &identity) const
{
  // An instance that is new or gone shows in its Model. A parameter that only one side knows comes from
  // another version of the program, and has its default there.
  std::vector<std::string> differences;
  for (const auto &[name, value] : identity)
    if (const auto earlier = progress.identity.find(name); earlier == progress.identity.end())
      differences.insert(differences.end(), name.ends_with("/Model") ? 1 : 0,
                         name.substr(0, name.rfind('/')) + " is new");
    else if (earlier->second != value)
      differences.push_back(text(name, " was ", quote(earlier->second), " and is now ", quote(value)));
  for (const auto &[name, value] : progress.identity)
    if (name.ends_with("/Model") && !identity.contains(name))
      differences.push_back(name.substr(0, name.rfind('/')) + " is gone");
  differences.resize(std::min<std::size_t>(differences.size(), 8));
  if (!differences.empty())
    throw InputError("Cannot resume: the checkpoint is of a different problem. ", join(differences, "; "),
                     ". Restore the case, or start again with --overwrite.");
}

Clock Resumption::clock_until(double end, std::optional<double> longest, const std::string &place) const
{
  const Clock &earlier = progress.clock;
  if (end == earlier.end)
    return earlier;
  const double count = (end - progress.time) / earlier.tau;
  if (count < -1e-6 || count > limits::steps)
    throw InputError(place, ": the checkpoint is at t = ", progress.time,
                     ", so End must come after that, by at most ", limits::steps, " steps.");
  if (std::abs(count - std::round(count)) < 1e-6)
    return {earlier.first_step, earlier.first_time, progress.step + std::llround(count), end, earlier.tau};
  return Clock::between(progress.step, progress.time, end, longest.value_or(earlier.tau));
}

std::optional<Resumption> find_resumption(const OutputDirectory &directory)
{
  std::optional<Resumption> latest;
  std::vector<std::string> faults;
  for (const std::filesystem::path &path : directory.saved_states())
  {
    try
    {
      auto file = std::make_unique<StateFile>(path);
      if (!file->is_whole())
        throw InputError(path.string(), ": the file is damaged: a checksum does not match.");
      if (const Progress progress = nlohmann::json::parse(file->progress);
          !latest || progress.step > latest->progress.step)
        latest = {std::move(file), progress};
    }
    catch (const InputError &error)
    {
      faults.emplace_back(error.what());
    }
  }
  if (!latest && !faults.empty())
    throw InputError("Cannot resume. ", join(faults, " "), " Start again with --overwrite.");
  for (const std::string &fault : faults)
    log::warning(fault, " The run goes on from an earlier checkpoint.");
  return latest;
}

std::string mesh_checksum(const Mesh &mesh)
{
  // Single precision forgives the last digits in which another machine's arithmetic may differ.
  std::uint64_t sum = 0;
  for (const Cell &cell : mesh.owned())
  {
    std::vector<float> values{static_cast<float>(cell.kappa), static_cast<float>(cell.mass)};
    for (int corner = 0; corner <= mesh.dim; ++corner)
      values.insert(values.end(), cell.corners[corner].begin(), cell.corners[corner].end());
    sum += scramble(checksum(bytes_of<float>(values)) + cell.id);
  }
  return text(mesh.n_global, " cells with checksum ", parallel::sum_bits(sum));
}
} // namespace splitwave
