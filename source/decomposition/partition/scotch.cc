#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/parallel.h>
#include <splitwave/decomposition/partition/interface.h>

#include "base/communicator.h"
#include "base/counts.h"

#include <cstdio>
#include <mpi.h>

#include <ptscotch.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace splitwave
{
namespace
{
/// A cell's neighbour on another rank.
struct Link
{
  std::int64_t cell;
  std::int64_t neighbour;
};

/// The two sides of a face between ranks meet on a rank that the face's vertices pick.
std::vector<Link> links_between_ranks(const Mesh &mesh, const Topology &topology)
{
  struct OpenFace
  {
    FaceKey key;
    std::int64_t cell;
  };
  parallel::Mail<OpenFace> open_faces;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face <= mesh.dim; ++face)
      if (mesh.cells[cell].sides[face] == interior && topology.across(cell, face).cell < 0)
      {
        const FaceKey key = face_key(mesh.cells[cell], mesh.dim, face);
        open_faces.post(static_cast<int>(scramble(key[0]) % parallel::size()), {key, mesh.cells[cell].id});
      }
  const auto [faces, senders] = open_faces.deliver();
  parallel::Mail<Link> links;
  std::map<FaceKey, std::size_t> first_side;
  for (std::size_t k = 0; k < faces.size(); ++k)
    if (const auto [entry, is_first] = first_side.emplace(faces[k].key, k); !is_first)
    {
      links.post(senders[k], {faces[k].cell, faces[entry->second].cell});
      links.post(senders[entry->second], {faces[entry->second].cell, faces[k].cell});
    }
  return links.deliver().items;
}

/// A rank's rows of the graph of face neighbours, with the cells' ids as its vertices.
struct Graph
{
  explicit Graph(const PartitionTask &task)
  {
    const Mesh &mesh = task.mesh;
    counted_in<SCOTCH_Num>(mesh.n_global * (mesh.dim + 1), "faces of cells", "Scotch",
                           "Set Partition/Model = curve.");
    std::multimap<std::int64_t, std::int64_t> remote;
    for (const Link &link : links_between_ranks(mesh, task.topology))
      remote.emplace(link.cell, link.neighbour);
    const double total_work = parallel::sum(std::accumulate(task.work.begin(), task.work.end(), 0.0));
    const double units = std::min(16.0, 1e9 / total_work); // Their sum must fit in 32 bits.
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
    {
      for (int face = 0; face <= mesh.dim; ++face)
        if (const int other = task.topology.across(cell, face).cell; other >= 0)
          edges.push_back(static_cast<SCOTCH_Num>(mesh.cells[other].id));
      for (auto [link, end] = remote.equal_range(mesh.cells[cell].id); link != end; ++link)
        edges.push_back(static_cast<SCOTCH_Num>(link->second));
      starts.push_back(static_cast<SCOTCH_Num>(edges.size()));
      weights.push_back(static_cast<SCOTCH_Num>(std::max(1L, std::lround(units * task.work[cell]))));
    }
    // Scotch takes a null pointer to mean that no rank has such an array.
    weights.reserve(1);
    edges.reserve(1);
  }

  SCOTCH_Num n_vertices() const { return static_cast<SCOTCH_Num>(weights.size()); }

  std::vector<SCOTCH_Num> starts{0};
  std::vector<SCOTCH_Num> edges;
  std::vector<SCOTCH_Num> weights;
};

void check(int status)
{
  if (status != 0)
    throw Error("Scotch could not partition the mesh. Try Partition/Model = curve.");
}

/// Scotch's threads would make the result differ from run to run.
class SingleThread
{
public:
  SingleThread()
  {
    if (SCOTCH_numSizeof() != sizeof(SCOTCH_Num))
      throw Error("Splitwave was compiled for a Scotch of ", 8 * sizeof(SCOTCH_Num), " bits, but one of ",
                  8 * SCOTCH_numSizeof(), " bits is loaded. Build it again, or set Partition/Model = curve.");
    check(SCOTCH_contextInit(&context));
    check(SCOTCH_contextThreadSpawn(&context, 1, nullptr));
    SCOTCH_randomReset();
    check(SCOTCH_stratInit(&strategy));
  }
  SingleThread(const SingleThread &) = delete;
  SingleThread &operator=(const SingleThread &) = delete;
  ~SingleThread()
  {
    SCOTCH_stratExit(&strategy);
    SCOTCH_contextExit(&context);
  }

  SCOTCH_Context context{};
  SCOTCH_Strat strategy{};
};

constexpr double imbalance = 0.02;

void divide_here(const Graph &graph, int n_parts, SCOTCH_Num *parts)
{
  SingleThread scotch;
  SCOTCH_Graph plain, bound;
  check(SCOTCH_graphInit(&plain) + SCOTCH_graphInit(&bound));
  check(SCOTCH_graphBuild(&plain, 0, graph.n_vertices(), graph.starts.data(), nullptr, graph.weights.data(),
                          nullptr, graph.starts.back(), graph.edges.data(), nullptr));
  check(SCOTCH_contextBindGraph(&scotch.context, &plain, &bound));
  check(SCOTCH_stratGraphMapBuild(&scotch.strategy, SCOTCH_STRATSPEED, n_parts, imbalance));
  check(SCOTCH_graphPart(&bound, n_parts, &scotch.strategy, parts));
  SCOTCH_graphExit(&bound);
  SCOTCH_graphExit(&plain);
}

void divide_together(Graph &graph, int n_parts, SCOTCH_Num *parts)
{
  SingleThread scotch;
  SCOTCH_Dgraph plain, bound;
  check(SCOTCH_dgraphInit(&plain, parallel::communicator()) +
        SCOTCH_dgraphInit(&bound, parallel::communicator()));
  check(SCOTCH_dgraphBuild(&plain, 0, graph.n_vertices(), graph.n_vertices(), graph.starts.data(), nullptr,
                           graph.weights.data(), nullptr, graph.starts.back(), graph.starts.back(),
                           graph.edges.data(), nullptr, nullptr));
  check(SCOTCH_contextBindDgraph(&scotch.context, &plain, &bound));
  check(
      SCOTCH_stratDgraphMapBuild(&scotch.strategy, SCOTCH_STRATSPEED, parallel::size(), n_parts, imbalance));
  check(SCOTCH_dgraphPart(&bound, n_parts, &scotch.strategy, parts));
  SCOTCH_dgraphExit(&bound);
  SCOTCH_dgraphExit(&plain);
}
} // namespace

class ScotchPartition : public BalancedPartition
{
public:
  std::vector<int> divide(const PartitionTask &task) const override
  {
    std::vector<SCOTCH_Num> parts(task.mesh.cells.size() + 1);
    if (task.n_parts > 1)
    {
      Graph graph(task);
      if (!parallel::any(task.mesh.n_cells() == task.mesh.n_global))
        divide_together(graph, task.n_parts, parts.data());
      else if (task.mesh.n_cells() > 0)
        divide_here(graph, task.n_parts, parts.data());
    }
    return {parts.begin(), parts.end() - 1};
  }
};

SPLITWAVE_REGISTER(
    Partition, ScotchPartition, "scotch",
    "Parts of equal work with short interfaces: from Scotch, or from PT-Scotch on a `forest`.");
} // namespace splitwave
