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

namespace
{
using Identity = Progress::Identity;

std::string section_of(const std::string &name)
{
  return name.substr(0, name.rfind('/'));
}

/// As Sources/NAME/Model is, and neither Mesh/Model nor a Model in a plugin's own subsection. An instance is
/// there or not, and has no default.
bool is_model_of_instance(const std::string &name, const Identity &identity)
{
  if (!name.ends_with("/Model") || section_of(name).find('/') == std::string::npos)
    return false;
  for (std::size_t slash = name.find('/'); slash != name.rfind('/'); slash = name.find('/', slash + 1))
    if (identity.contains(name.substr(0, slash) + "/Model"))
      return false;
  return true;
}

std::optional<std::string> value_in(const Identity &values, const std::string &name)
{
  const auto entry = values.find(name);
  return entry != values.end() ? std::optional(entry->second) : std::nullopt;
}

std::vector<std::string> differences_between(const Identity &stored, const Identity &now,
                                             const Identity &defaults)
{
  const auto earlier = [&](const std::string &name)
  { return value_in(stored.contains(name) || is_model_of_instance(name, now) ? stored : defaults, name); };
  std::vector<std::string> differences;
  for (const auto &[name, value] : now)
  {
    const std::optional<std::string> old_value = earlier(name);
    const std::string model = section_of(name) + "/Model";
    const bool came_with_its_model =
        name != model && !stored.contains(name) && now.contains(model) && earlier(model) != now.at(model);
    if (!old_value && is_model_of_instance(name, now))
      differences.push_back(section_of(name) + " is new");
    else if (old_value && *old_value != value && !came_with_its_model)
      differences.push_back(text(name, " was ", quote(*old_value), " and is now ", quote(value)));
  }
  for (const auto &[name, value] : stored)
    if (name.ends_with("/Model") && !now.contains(name))
      differences.push_back(section_of(name) + " is gone");
  return differences;
}

InputError different_problem(const std::string &differences)
{
  return InputError("Cannot resume: the checkpoint is of a different problem. ", differences,
                    ". Restore the case, or start again with --overwrite.");
}

/// Collective.
Resumption open_whole(const std::filesystem::path &path)
{
  auto file = std::make_unique<StateFile>(path);
  if (!file->is_whole())
    throw InputError(path.string(), ": the file is damaged: a checksum does not match.");
  Progress progress = nlohmann::json::parse(file->progress);
  return {std::move(file), std::move(progress)};
}

/// Collective. A run that was killed while it waited for the disk leaves a whole state without its name.
std::optional<Resumption> open_unnamed(const OutputDirectory &directory)
{
  const auto holds = [&](const std::string &name, std::uint64_t n_bytes)
  {
    std::error_code failure;
    return std::filesystem::file_size(directory.path / name, failure) >= n_bytes && !failure;
  };
  try
  {
    Resumption unnamed = open_whole(directory.path / files::partial);
    const std::uint64_t trace_bytes = unnamed.progress.receivers_bytes;
    if (parallel::any(!(holds(files::receivers, trace_bytes) || holds(files::raw_receivers, trace_bytes)) ||
                      !holds(files::energy, unnamed.progress.energy_bytes)))
      return std::nullopt;
    return unnamed;
  }
  catch (const InputError &)
  {
    return std::nullopt; // It is missing or half written, as is usual.
  }
}
} // namespace

std::string Progress::to_json() const
{
  return nlohmann::json(*this).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void Resumption::check_same(const Identity &identity, const Identity &defaults) const
{
  std::vector<std::string> differences = differences_between(progress.identity, identity, defaults);
  differences.resize(std::min<std::size_t>(differences.size(), 8));
  if (!differences.empty())
    throw different_problem(join(differences, "; "));
}

void Resumption::check_same_cells(const Mesh &mesh) const
{
  const StateFile::Changes changes = file->changes_in(mesh);
  if (changes.corners)
    throw different_problem("Vertices of the mesh have moved");
  if (changes.faces)
    throw different_problem("The boundary groups now hold other sides");
}

Clock Resumption::clock_until(double end, std::optional<double> longest, const std::string &place) const
{
  const Clock &earlier = progress.clock;
  if (end == earlier.end)
    return earlier;
  const double count = (end - progress.time) / earlier.tau;
  if (count < -1e-6 || (end - progress.time) / longest.value_or(earlier.tau) > limits::steps)
    throw InputError(place, ": the checkpoint is at t = ", progress.time,
                     ", so End must come after that, by at most ", limits::steps, " steps.");
  const bool was_cut_short = earlier.tau < 0.8 * longest.value_or(0);
  if (std::abs(count - std::round(count)) < 1e-6 && (!was_cut_short || count < 1.5))
    return {earlier.first_step, earlier.first_time, progress.step + std::llround(count), end, earlier.tau};
  return Clock::between(progress.step, progress.time, end, longest.value_or(earlier.tau));
}

Clock Resumption::steady_clock_until(double end, const std::string &place) const
{
  Clock clock = progress.clock;
  if (clock_until(end, clock.tau, place).end == clock.end)
    return clock;
  const double count = (end - clock.first_time) / clock.tau, whole = std::floor(count + 1e-6);
  clock.last_step = clock.first_step + std::llround(whole);
  clock.end = count - whole < 1e-6 ? end : clock.first_time + whole * clock.tau;
  return clock;
}

std::optional<Resumption> find_resumption(const OutputDirectory &directory)
{
  std::optional<Resumption> latest = open_unnamed(directory);
  std::vector<std::string> faults;
  for (const std::filesystem::path &path : directory.saved_states())
  {
    try
    {
      if (Resumption found = open_whole(path); !latest || found.progress.step > latest->progress.step)
        latest = std::move(found);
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

std::string boundary_checksum(const Mesh &mesh, const Physics &physics)
{
  // Boundaries that are set alike share one name. Their settings would change with each new parameter.
  std::map<std::string, std::uint64_t> name_of_settings;
  for (const Instance<AnyBoundary> &boundary : physics.boundaries)
  {
    std::uint64_t &name = name_of_settings[boundary.settings];
    name = std::max(name, checksum(boundary.name));
  }
  std::uint64_t sum = 0;
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= mesh.dim; ++face)
      if (const Instance<AnyBoundary> *boundary = physics.boundary_on(cell, face))
        sum += scramble(name_of_settings[boundary->settings] + 4 * cell.id + face);
  return text("sides with checksum ", parallel::sum_bits(sum));
}
} // namespace splitwave
