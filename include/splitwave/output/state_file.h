#pragma once

#include <splitwave/discretization/matched_layer.h>
#include <splitwave/output/file.h>

/// Checkpoints and final states. doc/files.md gives the format, which does not depend on the ranks.
namespace splitwave
{
/// What a state keeps of attenuation and of reacting walls.
struct StoredFilters
{
  std::map<std::string, std::vector<double>> fits; ///< By subsection.
  std::vector<std::vector<double>> memories;       ///< For each of the rank's own cells, or none.
};

/// Collective. `progress` is JSON that the file keeps for whoever resumes the run. `layer` may be null.
void write_state(const std::filesystem::path &path, const Space &space, const State &state,
                 const MatchedLayer *layer, const std::string &progress, const StoredFilters &filters = {});

/// Whatever is wrong with the file is an InputError.
class StateFile
{
public:
  explicit StateFile(const std::filesystem::path &path);

  /// Collective. Whether all of its checksums hold.
  bool is_whole() const;

  struct Changes
  {
    bool corners = false;
    bool faces = false; ///< In which are on the boundary, or Dirichlet.
  };

  /// Collective. How a mesh of as many cells differs from the stored one.
  Changes changes_in(const Mesh &mesh) const;

  /// Gives each cell the subdomain that it had.
  void read_subdomains(Mesh &mesh) const;

  /// The state on the space's cells, by their ids. Restores the memory of `layer` too, unless that is null.
  State read_state(const Space &space, MatchedLayer *layer) const;

  /// The memories of the filters in each of the mesh's cells.
  std::vector<std::vector<double>> read_filters(const Mesh &mesh) const;

  /// The whole mesh, with coefficients and Dirichlet faces but without its groups.
  Mesh read_mesh() const;

  const std::filesystem::path &path() const { return file.path; }

  int dim = 2;
  Scheme scheme;
  std::int64_t n_cells = 0;
  std::string progress;
  std::map<std::string, std::vector<double>> fits;

private:
  template <class IdOf, class Use>
  void for_each_record(std::int64_t count, const IdOf &id_of, const Use &use) const;

  /// What a cell remembers.
  struct Memory
  {
    std::vector<double> of_layer;
    std::vector<double> of_filters;
  };

  Memory read_memory(double place) const;

  File file;
  std::uint64_t records_start = 0;
  std::uint64_t version = 1;
  std::int64_t n_memory_words = 0;
  std::int64_t memory_size = 0; ///< In version 1.
};
} // namespace splitwave
