#include <splitwave/output/state_file.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>
#include <splitwave/kernels/sizes.h>
#include <splitwave/mesh/geometry.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

namespace splitwave
{
namespace
{
static_assert(std::endian::native == std::endian::little, "The format is little-endian.");

constexpr std::string_view magic = "SPLITWAVE STATE\n";
constexpr std::uint64_t newest_version = 2;
constexpr std::int64_t records_at_once = 4096;

/// Follows the magic.
struct Preamble
{
  std::uint64_t version;
  std::uint64_t header_size;
  std::uint64_t header_checksum;
};

/// Where the parts of a cell's record lie, in 8-byte words.
struct Layout
{
  Layout(int dim, int degree)
      : n(kernels::n_polynomials(dim, degree)), corners(dim + 1), kappa(corners + (dim + 1) * dim),
        mass(kappa + 1), faces(mass + 1), subdomain(faces + 1), memory(subdomain + 1), u(memory + 1),
        v(u + n), size(v + n + 1)
  {
  }

  std::size_t n, corners, kappa, mass, faces, subdomain, memory, u, v, size;
};

/// The last word of a record checks the others and the record's place.
std::uint64_t seal(std::span<const double> record, std::int64_t index)
{
  return checksum(bytes_of(record.first(record.size() - 1))) + index;
}

bool is_sealed(std::span<const double> record, std::int64_t index)
{
  return std::bit_cast<std::uint64_t>(record.back()) == seal(record, index);
}

int face_bits(const Cell &cell, int dim)
{
  int bits = 0;
  for (int face = 0; face <= dim; ++face)
    bits |= ((cell.sides[face] != interior ? 1 : 0) | (cell.is_dirichlet[face] ? 16 : 0)) << face;
  return bits;
}

void describe_cell(const Cell &cell, int dim, const Layout &layout, std::span<double> record)
{
  for (int corner = 0; corner <= dim; ++corner)
  {
    record[corner] = std::bit_cast<double>(cell.vertices[corner]);
    std::copy_n(cell.corners[corner].begin(), dim, &record[layout.corners + corner * dim]);
  }
  record[layout.kappa] = cell.kappa;
  record[layout.mass] = cell.mass;
  record[layout.faces] = face_bits(cell, dim);
  record[layout.subdomain] = cell.subdomain;
}

std::vector<int> in_order_of_ids(const Mesh &mesh)
{
  std::vector<int> cells(mesh.n_owned);
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(), [&](int a, int b) { return mesh.cells[a].id < mesh.cells[b].id; });
  return cells;
}

/// Joins pieces that follow each other in the file into few large writes.
class JoinedWrites
{
public:
  explicit JoinedWrites(const File &file) : file(file) {}

  void add(std::uint64_t offset, std::span<const double> piece)
  {
    constexpr std::size_t most_bytes = 4 << 20;
    if (offset != start + pending.size() || pending.size() >= most_bytes)
    {
      flush();
      start = offset;
    }
    pending += bytes_of(piece);
  }

  void flush()
  {
    file.write(start, pending);
    pending.clear();
  }

private:
  const File &file;
  std::uint64_t start = 0;
  std::string pending;
};

std::string header_bytes(std::uint64_t version, const nlohmann::json &header)
{
  const std::string printed = header.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  const Preamble preamble{version, printed.size(), checksum(printed)};
  return text(magic, bytes_of<Preamble>({&preamble, 1}), printed);
}

/// A cell's memory as the file has it, with room for its seal. It is empty if there is none.
std::vector<double> memory_record(std::uint64_t version, int cell, const MatchedLayer *layer,
                                  const StoredFilters &filters)
{
  std::vector<double> words = layer != nullptr ? layer->memory(cell) : std::vector<double>();
  const std::size_t of_layer = words.size();
  if (!filters.memories.empty())
    words.insert(words.end(), filters.memories[cell].begin(), filters.memories[cell].end());
  if (words.empty())
    return words;
  if (version > 1)
    words.insert(words.begin(),
                 {static_cast<double>(of_layer), static_cast<double>(words.size() - of_layer)});
  words.push_back(0);
  return words;
}
} // namespace

void write_state(const std::filesystem::path &path, const Space &space, const State &state,
                 const MatchedLayer *layer, const std::string &progress, const StoredFilters &filters)
{
  // The oldest version that holds all, so that older programs read what they can and refuse the rest.
  const Mesh &mesh = space.mesh;
  const bool is_original = parallel::any(layer == nullptr || layer->has_original_design());
  const std::uint64_t version = is_original && filters.fits.empty() ? 1 : 2;
  std::size_t n_words_here = 0, longest = 1;
  for (int cell = 0; cell < mesh.n_owned; ++cell)
  {
    const std::size_t size = memory_record(version, cell, layer, filters).size();
    n_words_here += size;
    longest = std::max(longest, size);
  }
  const std::int64_t n_words = parallel::count(n_words_here);
  const auto words_to_a_place = version == 1 ? std::llround(parallel::max(static_cast<double>(longest))) : 1;
  nlohmann::json entries{{"dimension", space.dim},
                         {"degree", space.scheme.degree},
                         {"eta", space.scheme.eta.value_or(0)},
                         {"cells", mesh.n_global},
                         {"progress", nlohmann::json::parse(progress)}};
  if (version == 1)
    entries.update({{"memories", n_words / words_to_a_place}, {"memory_size", words_to_a_place - 1}});
  else
    entries.update({{"memory_words", n_words}, {"fits", nlohmann::json::object()}});
  for (const auto &[name, numbers] : filters.fits)
    entries["fits"][name] = numbers;
  const std::string header = parallel::broadcast(header_bytes(version, entries));
  if (parallel::is_root())
    File(path, File::Mode::create).write(0, header);
  parallel::barrier();

  const File file(path, File::Mode::update);
  const Layout layout(space.dim, space.scheme.degree);
  const std::uint64_t memories_start = header.size() + mesh.n_global * layout.size * sizeof(double);
  auto next_word = static_cast<std::int64_t>(parallel::sum_before(static_cast<double>(n_words_here)));
  JoinedWrites records(file), memories(file);
  std::vector<double> record(layout.size);
  for (const int cell : in_order_of_ids(mesh))
  {
    const std::int64_t id = mesh.cells[cell].id;
    describe_cell(mesh.cells[cell], space.dim, layout, record);
    std::copy_n(&state.u[space.offset(cell)], space.n, &record[layout.u]);
    std::copy_n(&state.v[space.offset(cell)], space.n, &record[layout.v]);
    std::vector<double> memory = memory_record(version, cell, layer, filters);
    const std::int64_t place = next_word / words_to_a_place;
    record[layout.memory] = memory.empty() ? -1 : static_cast<double>(place);
    record.back() = std::bit_cast<double>(seal(record, id));
    if (!memory.empty())
    {
      memory.back() = std::bit_cast<double>(seal(memory, place));
      memories.add(memories_start + next_word * sizeof(double), memory);
      next_word += std::ssize(memory);
    }
    records.add(header.size() + id * layout.size * sizeof(double), record);
  }
  records.flush();
  memories.flush();
  file.sync();
  parallel::barrier();
}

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
  require(file.size() ==
              records_start + (n_cells * Layout(dim, scheme.degree).size + n_memory_words) * sizeof(double),
          "the file is truncated or damaged");
}

template <class IdOf, class Use>
void StateFile::for_each_record(std::int64_t count, const IdOf &id_of, const Use &use) const
{
  const std::size_t size = Layout(dim, scheme.degree).size;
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
  const Layout layout(dim, scheme.degree);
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
  const Layout layout(dim, scheme.degree);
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
  const Layout layout(dim, scheme.degree);
  for_each_record(
      mesh.n_cells(), [&](std::int64_t k) { return mesh.cells[k].id; },
      [&](int cell, std::span<const double> record)
      { mesh.cells[cell].subdomain = static_cast<int>(record[layout.subdomain]); });
}

State StateFile::read_state(const Space &space, MatchedLayer *layer) const
{
  const Layout layout(dim, scheme.degree);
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
  const Layout layout(dim, scheme.degree);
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
  const Layout layout(dim, scheme.degree);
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
