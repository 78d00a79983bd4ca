#pragma once

#include <splitwave/base/parameters.h>
#include <splitwave/decomposition/partition/interface.h>
#include <splitwave/integrators/interface.h>
#include <splitwave/mesh/interface.h>
#include <splitwave/output/receiver/interface.h>

#include <list>

namespace splitwave
{
/// A place for the source in a survey.
struct Shot
{
  Position position;
  std::string origin; ///< Where it was typed, for messages.
};

/// A case with its meaning: all plugins made and configured, and all values checked.
class Case
{
public:
  /// Collective. Opens the mesh's file, but does no long work.
  explicit Case(Section typed_case);

  /// Loads the libraries that a case names.
  static void load_plugins(const Section &typed_case);

  /// Every value in use, as a case that repeats the run.
  std::string print() const;

  /// Makes it the case of one of its `shots`, with results in this folder.
  void move_source(const Shot &shot, const std::filesystem::path &folder);

  /// The source that the shots move.
  const Instance<AnySource> &firing_source() const { return physics.sources.at(moved_source); }

  /// The values that make it this problem and no other, by full name.
  std::map<std::string, std::string> identity() const;

  /// As `identity`, with each parameter at its default.
  std::map<std::string, std::string> defaults() const;

  /// Starts a message about a parameter of a section that has no instances.
  std::string place(const std::string &section, const std::string &name) const;

  /// What Time/Dispersion does to frequencies under this step. A filter that is stepped in time sees a true
  /// frequency as the stepped one, and a fit of its response can allow for that.
  FrequencyWarp warp(double tau) const
  {
    return {removes_dispersion ? integrator->frequency_map() : FrequencyMap::none, tau};
  }

  std::filesystem::path output_directory;
  std::unique_ptr<MeshSource> mesh_source;
  int dim = 2;
  Scheme scheme;
  Physics physics;
  std::vector<Instance<Receiver>> receivers;
  std::vector<Shot> shots; ///< Empty unless it is a survey.
  std::optional<int> ranks_per_shot;
  Formula initial_u;
  Formula initial_v;
  std::optional<Formula> exact_u;
  double end = 0;
  std::optional<double> step;
  bool removes_dispersion = false;
  std::unique_ptr<Integrator> integrator;
  std::string integrator_name;
  std::unique_ptr<Partition> partition;
  std::unique_ptr<Solver> solver;
  int n_snapshots = 0;
  bool writes_segy = false;
  std::optional<double> segy_interval;
  bool writes_wav = false;
  bool writes_room_acoustics = false;
  int checkpoint_steps = 0;
  double checkpoint_minutes = 0;

private:
  struct Used
  {
    std::string section;
    std::string instance;
    Parameters parameters;
  };

  Parameters &open(const std::string &section, const Section *instance = nullptr);
  template <class Kind>
  std::unique_ptr<Kind> create(const std::string &section, const std::string &default_model = "");
  template <class Kind>
  std::vector<Instance<Kind>> create_all(const std::string &section);
  void read_shots();
  Section &typed_source();
  void let_receivers_follow();
  void read_time();
  void read_scheme();
  void read_output();
  std::map<std::string, std::string> of_problem(decltype(&Parameters::defaults) values_of) const;

  Section typed;
  std::size_t moved_source = 0;
  bool is_one_shot = false;
  std::list<Used> used;
};
} // namespace splitwave
