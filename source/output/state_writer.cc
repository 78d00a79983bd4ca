#include <splitwave/output/state_file.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/parallel.h>

#include "output/state_format.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>

namespace splitwave
{
using namespace state_format;

namespace
{
void describe_cell(const Cell &cell, int dim, const RecordLayout &layout, std::span<double> record)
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
  const RecordLayout layout(space.dim, space.scheme.degree);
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
} // namespace splitwave
