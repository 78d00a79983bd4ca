#include <splitwave/simulation/case.h>

#include "base/ignored.h"
#include "names.h"
#include "physics/losses/loss_model.h"
#include "physics/losses/wall_data.h"
#include "survey/shots.h"
#include "unused.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

#include <algorithm>
#include <set>

namespace splitwave
{
constexpr const char *receiver_order = "the order of the receivers";

namespace
{
Sampling read_sampling(const Parameters &parameters)
{
  const std::string typed =
      parameters.declared_by_model("Sampling") ? "centre" : parameters.choice("Sampling");
  if (typed != "centre" && typed != "mean" && typed != "exact")
    parameters.reject("Sampling", "there is no such choice. ",
                      suggestion(typed, {"centre", "mean", "exact"}));
  return typed == "exact" ? Sampling::exact : typed == "mean" ? Sampling::mean : Sampling::centre;
}

std::optional<double> read_depth(const Parameters &parameters, bool has_points)
{
  if (parameters.declared_by_model("Depth") || !parameters.has("Depth"))
    return std::nullopt;
  if (parameters.number("Depth") < 0)
    parameters.reject("Depth", "it counts down from the top of the mesh, and cannot be negative.");
  if (!has_points)
    warn_if_set(parameters, "Depth", "the model has no points");
  return parameters.number("Depth");
}
} // namespace

void Case::load_plugins(const Section &typed_case)
{
  Parameters top(&typed_case, "", typed_case.origin, 2);
  top.declare(schema_of("").parameters);
  for (const std::filesystem::path &library : top.paths("Plugin libraries"))
    load_plugin_library(library);
}

Case::Case(Section typed_case) : typed(std::move(typed_case))
{
  load_plugins(typed);
  settle_slashes(typed);
  check_names(typed);
  const Parameters &top = open("");
  top.paths("Plugin libraries"); // Makes them absolute for case.prm.
  output_directory = top.has("Output directory")
                         ? top.path("Output directory")
                         : std::filesystem::absolute("output") / std::filesystem::path(typed.origin).stem();
  mesh_source = create<MeshSource>("Mesh");
  read_time();
  dim = mesh_source->dimension();

  read_scheme();
  physics.case_file = typed.origin;
  physics.losses = std::make_shared<LossModel>(end);
  physics.materials = create_all<AnyMaterial>("Materials");
  if (physics.materials.empty())
    throw InputError(
        typed.origin,
        ": there is no material. Give Materials a subsection for each group, or one named 'default'.");
  physics.boundaries = create_all<AnyBoundary>("Boundaries");
  physics.layer = create<AbsorbingLayer>("Absorbing layer");
  read_shots();
  physics.sources = create_all<AnySource>("Sources");
  receivers = create_all<Receiver>("Receivers");
  let_receivers_follow();
  const Parameters &initial = open("Initial values");
  initial_u = initial.formula("U");
  initial_v = initial.formula("V");
  if (const Parameters &exact = open("Exact solution"); exact.has("U"))
    exact_u = exact.formula("U");
  integrator = create<Integrator>("Integrator");
  integrator_name = used.back().parameters.value("Model");
  if (physics.samples_exactly() && !integrator->applies_mass())
    used.back().parameters.reject("Model", "this integrator takes M for the identity, which it is not with ",
                                  "Sampling = exact. Choose another integrator, or Sampling = mean.");
  partition = create<Partition>("Partition", mesh_source->default_partition());
  solver = create<Solver>("Solver");
  read_output();

  UnusedParameters unused(typed);
  for (const Used &section : used)
  {
    unused.add_those_of_other_models(section.section, section.instance, section.parameters);
    if (section.section == "Solver" && !integrator->is_implicit())
      unused.add_all(section.section, section.parameters, integrator_name + " solves no system");
  }
  unused.report();

  if (const double tolerance = solver->wanted_accuracy();
      integrator->is_implicit() && scheme.precision == Precision::single && tolerance > 0 && tolerance < 1e-6)
    log::warning(
        "Single precision cannot meet Solver/Tolerance = ", tolerance,
        ": its rounding leaves each step with an error of about 1e-7 of the field, however well the "
        "systems are solved. Set Discretization/Precision = double, or raise the tolerance to 1e-6.");
}

Parameters &Case::open(const std::string &section, const Section *instance)
{
  const Section *source = section.empty() ? &typed : instance != nullptr ? instance : typed.child(section);
  const std::string name = instance != nullptr ? instance->name : "";
  used.push_back(
      {section, name, Parameters(source, name.empty() ? section : section + "/" + name, typed.origin, dim)});
  used.back().parameters.declare(schema_of(section).parameters);
  return used.back().parameters;
}

template <class Kind>
std::unique_ptr<Kind> Case::create(const std::string &section, const std::string &default_model)
{
  return open(section).create<Kind>(default_model.empty() ? schema_of(section).default_model : default_model);
}

template <class Kind>
std::vector<Instance<Kind>> Case::create_all(const std::string &section)
{
  std::vector<Instance<Kind>> instances;
  const Section *parent = typed.child(section);
  for (std::size_t k = 0; parent != nullptr && k < parent->children.size(); ++k)
  {
    Parameters &parameters = open(section, &parent->children[k]);
    Instance<Kind> instance{parent->children[k].name, parameters.place(), "",
                            parameters.create<Kind>(schema_of(section).default_model), nullptr};
    if constexpr (std::is_same_v<Kind, AnyMaterial>)
      physics.losses->add_material(parameters);
    if constexpr (std::is_same_v<Kind, AnyBoundary>)
      if (const Entry *wavelet = parent->children[k].entry("Wavelet");
          wavelet != nullptr && folded(wavelet->value) != "none" && reacts(*instance.model))
        parameters.reject("Wavelet", "such a wall has no value for a wavelet to multiply. Remove it.");
    if constexpr (std::is_base_of_v<Data, Kind>)
      instance.wavelet = parameters.create<Wavelet>(instance.model->default_wavelet(), "Wavelet");
    if constexpr (std::is_same_v<Kind, AnyMaterial>)
      instance.sampling = read_sampling(parameters);
    if constexpr (requires { instance.model->points(); })
      instance.depth = read_depth(parameters, !instance.model->points().empty());
    for (const auto &[name, value] : parameters.fingerprint())
      instance.settings += value + "\n";
    instances.push_back(std::move(instance));
  }
  return instances;
}

void Case::read_shots()
{
  const std::unique_ptr<Shots> model = create<Shots>("Shots");
  shots = std::move(model->list);
  ranks_per_shot = model->ranks_per_shot;
  if (shots.empty())
    return;
  moved_source = find_moved_source(typed, used.back().parameters);
  place_source(typed_source(), shots.front(), dim);
}

Section &Case::typed_source()
{
  return typed.children[typed.child("Sources") - typed.children.data()].children[moved_source];
}

void Case::let_receivers_follow()
{
  const auto has_points = [](const Instance<AnySource> &source) { return !source.model->points().empty(); };
  auto receiver = receivers.begin();
  for (const auto &[section, name, parameters] : used)
  {
    if (section != "Receivers")
      continue;
    std::unique_ptr<Receiver> &model = receiver++->model;
    if (parameters.declared_by_model("Follows source") || !parameters.truth("Follows source"))
      continue;
    if (shots.empty() && std::ranges::count_if(physics.sources, has_points) != 1)
      parameters.reject("Follows source", "the case must have shots, or just one point source.");
    if (shots.empty())
      moved_source = std::ranges::find_if(physics.sources, has_points) - physics.sources.begin();
    model = following_source(std::move(model), firing_source(), dim);
  }
}

void Case::move_source(const Shot &shot, const std::filesystem::path &folder)
{
  is_one_shot = true;
  output_directory = folder;
  place_source(typed_source(), shot, dim);
  Parameters &parameters = open("Sources", &typed_source());
  Instance<AnySource> &source = physics.sources[moved_source];
  source.model = parameters.create<AnySource>(schema_of("Sources").default_model);
  source.place = shot.origin;

  // The source keeps its wavelet, to which others may point. This one only enters its values as used.
  parameters.create<Wavelet>(source.model->default_wavelet(), "Wavelet");
  const auto earlier = std::ranges::find_if(
      used, [&](const Used &other) { return other.section == "Sources" && other.instance == source.name; });
  used.splice(used.erase(earlier), used, std::prev(used.end()));
}

void Case::read_time()
{
  const Parameters &time = open("Time");
  end = time.positive("End");
  step = time.positive_or_auto("Step");
  if (step && end / *step > limits::steps)
    time.reject("Step", "that makes ", end / *step, " steps, past the limit of ", limits::steps, '.');
  const std::string dispersion = time.choice("Dispersion");
  if (dispersion != "keep" && dispersion != "remove")
    time.reject("Dispersion", "it must be keep or remove.");
  removes_dispersion = dispersion == "remove";
}

void Case::read_scheme()
{
  const Parameters &discretization = open("Discretization");
  scheme.degree = discretization.whole("Degree", 1, limits::degree(dim), text(" in ", dim, 'D'));
  scheme.eta = discretization.positive_or_auto("Penalty");
  const std::string precision = discretization.choice("Precision");
  if (precision != "double" && precision != "single")
    discretization.reject("Precision", "it must be double or single.");
  scheme.precision = precision == "single" ? Precision::single : Precision::full;
}

void Case::read_output()
{
  const Parameters &output = open("Output");
  n_snapshots = output.whole("Snapshots", 0, limits::snapshots);
  writes_segy = output.truth("SEG-Y");
  segy_interval = output.positive_or_auto("SEG-Y interval");
  if (writes_segy && receivers.empty())
    output.reject("SEG-Y", "there are no receivers to write.");
  if (!writes_segy)
    warn_if_set(output, "SEG-Y interval", "SEG-Y is false");
  writes_wav = output.truth("WAV");
  writes_room_acoustics = output.truth("Room acoustics");

  const Parameters &checkpoint = open("Checkpoint");
  checkpoint_steps = checkpoint.whole("Steps", 0, static_cast<int>(limits::steps));
  checkpoint_minutes = checkpoint.number("Minutes");
  if (checkpoint_minutes < 0)
    checkpoint.reject("Minutes", "it cannot be negative.");
}

std::string Case::place(const std::string &section, const std::string &name) const
{
  return std::find_if(used.begin(), used.end(), [&](const Used &other) { return other.section == section; })
      ->parameters.place(name);
}

std::string Case::print() const
{
  Section root;
  for (const Used &section : used)
  {
    if (is_one_shot && section.section == "Shots")
      continue;
    if (!section.section.empty() && (root.children.empty() || root.children.back().name != section.section))
      root.children.push_back({section.section, "", {}, {}});
    Section *target = section.section.empty() ? &root : &root.children.back();
    if (!section.instance.empty())
      target = &target->children.emplace_back(Section{section.instance, "", {}, {}});
    Section values = section.parameters.used_section();
    target->entries = std::move(values.entries);
    std::ranges::move(values.children, std::back_inserter(target->children));
  }
  for (Entry &entry : root.entries)
    if (is_one_shot && entry.name == "Output directory")
      entry.value = output_directory;
  return "# Every value of a run of Splitwave " SPLITWAVE_VERSION ". Running this file repeats it.\n" +
         print_case(root);
}

std::map<std::string, std::string> Case::of_problem(decltype(&Parameters::defaults) values_of) const
{
  const std::set<std::string> free_to_change{"", "Shots", "Exact solution", "Solver", "Output", "Checkpoint"};
  std::map<std::string, std::string> values;
  for (const Used &section : used)
    if (!free_to_change.contains(section.section))
      values.merge((section.parameters.*values_of)());
  values.erase("Time/End");
  return values;
}

std::map<std::string, std::string> Case::identity() const
{
  std::map<std::string, std::string> values = of_problem(&Parameters::fingerprint);
  // Their order is that of the columns in receivers.csv.
  for (const Instance<Receiver> &receiver : receivers)
    values[receiver_order] += receiver.name + ";";
  return values;
}

std::map<std::string, std::string> Case::defaults() const
{
  std::map<std::string, std::string> values = of_problem(&Parameters::defaults);
  if (!receivers.empty())
    values[receiver_order] = "";
  return values;
}
} // namespace splitwave
