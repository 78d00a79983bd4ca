#include <splitwave/output/state_file.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>
#include <splitwave/mesh/geometry.h>

#include "output/state_format.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace splitwave
{
using namespace state_format;

StateFile::StateFile(const std::filesystem::path &path) : file(path, File::Mode::read)
{
  const auto require = [&](bool holds, const char *fault)
  {
    if (!holds)
      throw InputError(path.string(), ": ", fault, '.');
  };
  std::string start(magic.size() + sizeof(Preamble), '\0');
  file.read(0, start);
  require(start.starts_with(magic), "this is not a Splitwave state, or it is damaged");
  Preamble preamble{};
  std::memcpy(&preamble, &start[magic.size()], sizeof(preamble));
  version = preamble.version;
  if (version < 1 || version > newest_version)
    throw InputError(path.string(), ": its format is version ", preamble.version,
                     ", and this program reads up to ", newest_version,
                     ". It is damaged, or needs a newer Splitwave.");
  require(preamble.header_size < file.size(), "the file is truncated or damaged");
  std::string printed(preamble.header_size, '\0');
  file.read(start.size(), printed);
  require(checksum(printed) == preamble.header_checksum,
          "the file is damaged: the checksum of its header does not match");

  const nlohmann::json header = nlohmann::json::parse(printed);
  dim = header.at("dimension");
  scheme.degree = header.at("degree");
  scheme.eta = header.at("eta") > 0 ? std::optional<double>(header.at("eta")) : std::nullopt;
  n_cells = header.at("cells");
  require(header.contains(version == 1 ? "memories" : "memory_words"),
          "the file is damaged: its header is of another version");
  memory_size = header.value("memory_size", 0);
  n_memory_words = version == 1 ? header.at("memories").get<std::int64_t>() * (memory_size + 1)
                                : header.at("memory_words").get<std::int64_t>();
  fits = header.value("fits", fits);
  progress = header.at("progress").dump();
  records_start = start.size() + printed.size();
  require(file.size() == records_start + (n_cells * RecordLayout(dim, scheme.degree).size + n_memory_words) *
                                             sizeof(double),
          "the file is truncated or damaged");
}

template <class IdOf, class Use>
void StateFile::for_each_record(std::int64_t count, const IdOf &id_of, const Use &use) const
{
  constexpr std::int64_t records_at_once = 4096;
  const std::size_t size = RecordLayout(dim, scheme.degree).size;
  std::vector<double> run;
  for (std::int64_t first = 0, last = 1; first < count; first = last++)
  {
    while (last < count && id_of(last) == id_of(last - 1) + 1 && last - first < records_at_once)
      ++last;
    run.resize((last - first) * size);
    file.read(records_start + id_of(first) * size * sizeof(double),
              {reinterpret_cast<char *>(run.data()), run.size() * sizeof(double)});
    for (std::int64_t k = first; k < last; ++k)
    {
      const std::span<const double> record = std::span(run).subspan((k - first) * size, size);
      if (!is_sealed(record, id_of(k)))
        throw InputError(file.path.string(), ": the file is damaged: the checksum of cell ", id_of(k),
                         " does not match.");
      use(static_cast<int>(k), record);
    }
  }
}

StateFile::Memory StateFile::read_memory(double place) const
{
  const auto number = static_cast<std::int64_t>(place);
  const std::int64_t words_left = n_memory_words - number * (version == 1 ? memory_size + 1 : 1);
  const auto read = [&](std::span<double> words)
  {
    file.read(file.size() - words_left * sizeof(double),
              {reinterpret_cast<char *>(words.data()), words.size_bytes()});
  };
  const auto require = [&](bool holds)
  {
    if (!holds)
      throw InputError(file.path.string(), ": the file is damaged: a checksum in the absorbing layer or in ",
                       "the filters does not match.");
  };

  std::array sizes{static_cast<double>(memory_size), 0.0};
  const std::int64_t start = version == 1 ? 0 : std::ssize(sizes);
  read(std::span(sizes).first(start));
  require(sizes[0] >= 0 && sizes[1] >= 0 && sizes[0] + sizes[1] < static_cast<double>(words_left - start));
  const std::int64_t middle = start + std::llround(sizes[0]), end = middle + std::llround(sizes[1]);
  std::vector<double> words(end + 1);
  read(words);
  require(is_sealed(words, number));
  return {{words.begin() + start, words.begin() + middle}, {words.begin() + middle, words.begin() + end}};
}

bool StateFile::is_whole() const
{
  const RecordLayout layout(dim, scheme.degree);
  const std::int64_t first = n_cells * parallel::rank() / parallel::size(),
                     last = n_cells * (parallel::rank() + 1) / parallel::size();
  bool is_damaged = false;
  try
  {
    for_each_record(
        last - first, [&](std::int64_t k) { return first + k; },
        [&](int, std::span<const double> record)
        {
          if (record[layout.memory] >= 0)
            read_memory(record[layout.memory]);
        });
  }
  catch (const InputError &)
  {
    is_damaged = true;
  }
  return !parallel::any(is_damaged);
}

StateFile::Changes StateFile::changes_in(const Mesh &mesh) const
{
  const RecordLayout layout(dim, scheme.degree);
  Changes here;
  const auto compare = [&](int k, std::span<const double> record)
  {
    const Cell &cell = mesh.cells[k];
    const double tolerance = 1e-4 * diameter(cell, dim);
    for (int corner = 0; corner <= dim; ++corner)
      for (int axis = 0; axis < dim; ++axis)
        here.corners |=
            std::abs(record[layout.corners + corner * dim + axis] - cell.corners[corner][axis]) > tolerance;
    here.faces |= record[layout.faces] != face_bits(cell, dim);
  };
  for_each_record(mesh.n_owned, [&](std::int64_t k) { return mesh.cells[k].id; }, compare);
  return {parallel::any(here.corners), parallel::any(here.faces)};
}

void StateFile::read_subdomains(Mesh &mesh) const
{
  const RecordLayout layout(dim, scheme.degree);
  for_each_record(
      mesh.n_cells(), [&](std::int64_t k) { return mesh.cells[k].id; },
      [&](int cell, std::span<const double> record)
      { mesh.cells[cell].subdomain = static_cast<int>(record[layout.subdomain]); });
}

State StateFile::read_state(const Space &space, MatchedLayer *layer) const
{
  const RecordLayout layout(dim, scheme.degree);
  State state{Field(space.n_values()), Field(space.n_values())};
  for_each_record(
      space.mesh.n_cells(), [&](std::int64_t k) { return space.mesh.cells[k].id; },
      [&](int cell, std::span<const double> record)
      {
        std::copy_n(&record[layout.u], space.n, &state.u[space.offset(cell)]);
        std::copy_n(&record[layout.v], space.n, &state.v[space.offset(cell)]);
        if (layer != nullptr && record[layout.memory] >= 0)
          if (const Memory memory = read_memory(record[layout.memory]); !memory.of_layer.empty())
            layer->restore(cell, memory.of_layer);
      });
  return state;
}

std::vector<std::vector<double>> StateFile::read_filters(const Mesh &mesh) const
{
  const RecordLayout layout(dim, scheme.degree);
  std::vector<std::vector<double>> memories(mesh.cells.size());
  for_each_record(
      mesh.n_cells(), [&](std::int64_t k) { return mesh.cells[k].id; },
      [&](int cell, std::span<const double> record)
      {
        if (record[layout.memory] >= 0)
          memories[cell] = read_memory(record[layout.memory]).of_filters;
      });
  return memories;
}

Mesh StateFile::read_mesh() const
{
  const RecordLayout layout(dim, scheme.degree);
  Mesh mesh;
  mesh.dim = dim;
  mesh.cells.resize(mesh.n_global = n_cells);
  mesh.n_owned = mesh.n_cells();
  for_each_record(
      n_cells, [](std::int64_t k) { return k; },
      [&](int k, std::span<const double> record)
      {
        Cell &cell = mesh.cells[k];
        cell.id = k;
        cell.kappa = record[layout.kappa];
        cell.mass = record[layout.mass];
        const int faces = static_cast<int>(record[layout.faces]);
        for (int corner = 0; corner <= dim; ++corner)
        {
          cell.vertices[corner] = std::bit_cast<std::int64_t>(record[corner]);
          std::copy_n(&record[layout.corners + corner * dim], dim, cell.corners[corner].begin());
          mesh.bounds.extend(cell.corners[corner]);
          cell.sides[corner] = (faces >> corner & 1) != 0 ? 0 : interior;
          cell.is_dirichlet[corner] = (faces >> corner & 16) != 0;
        }
      });
  return mesh;
}
} // namespace splitwave
