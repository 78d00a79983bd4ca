#include "mesh/surface.h"

#include <splitwave/base/limits.h>
#include <splitwave/base/memory.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/mesh/lattice.h>

#include "base/communicator.h"

#include <deal.II/distributed/p4est_wrappers.h>

#include <unordered_set>

namespace splitwave
{
namespace
{
/// Lattice intervals along a tree are 2^deepest, which is as fine as the 64-bit vertex ids allow.
int deepest_level(const Lattice &coarse)
{
  double bits = 62;
  for (int axis = 0; axis < coarse.dim; ++axis)
    bits -= std::log2(coarse.intervals[axis] + 1);
  return std::min(static_cast<int>(bits) / coarse.dim, P8EST_QMAXLEVEL);
}

/// Every rank holds all the trees and their links. p4est aborts if it cannot allocate or count them.
void check_trees(const Lattice &coarse, const Parameters &parameters)
{
  const auto n_trees = static_cast<double>(coarse.intervals[0] * coarse.intervals[1] * coarse.intervals[2]);
  const double bytes_per_tree = coarse.dim == 2 ? 400 : 700;
  const double bytes_of_cells = (coarse.dim == 2 ? 2.0 : 6.0) * 3 * sizeof(Cell);
  require_memory(n_trees * (bytes_per_tree + bytes_of_cells / parallel::size()),
                 parameters.place("Cells") + ": the coarse mesh alone");
  if (constexpr int most = std::numeric_limits<p4est_topidx_t>::max() / P8EST_EDGES; n_trees > most)
    parameters.reject("Cells", "a forest starts from at most ", most,
                      " squares or cubes. Give fewer, and let Frequency refine them.");
}

/// A p4est forest with a tree for each cube of a lattice.
template <int dim>
class Forest
{
  using Types = dealii::internal::p4est::types<dim>;
  using P4est = dealii::internal::p4est::functions<dim>;
  using Leaf = typename Types::quadrant;

public:
  /// Whether the cube between two corners is too large.
  using Criterion = std::function<bool(const Position &, const Position &)>;

  explicit Forest(const Lattice &coarse)
      : deepest(deepest_level(coarse)), lattice(coarse.refined(1LL << deepest))
  {
    sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
    const auto trees = [&](int axis) { return static_cast<int>(coarse.intervals[axis]); };
    if constexpr (dim == 2)
      connectivity = p4est_connectivity_new_brick(trees(0), trees(1), 0, 0);
    else
      connectivity = p8est_connectivity_new_brick(trees(0), trees(1), trees(2), 0, 0, 0);
    forest =
        P4est::new_forest(parallel::communicator(), connectivity, 0, 0, 1, sizeof(bool), nullptr, nullptr);
  }
  Forest(const Forest &) = delete;
  Forest &operator=(const Forest &) = delete;
  ~Forest()
  {
    P4est::destroy(forest);
    P4est::connectivity_destroy(connectivity);
  }

  /// Goes level by level, and spreads the leaves evenly after each.
  void refine(const Criterion &is_too_large, const std::string &place)
  {
    for (int level = 0;; ++level)
    {
      std::size_t n_marked = 0;
      for_each_leaf(
          [&](Leaf &leaf, Lattice::Index corner)
          {
            const Position lower = lattice.position(corner);
            for (int axis = 0; axis < dim; ++axis)
              corner[axis] += size(leaf);
            is_marked(&leaf) = leaf.level == level && is_too_large(lower, lattice.position(corner));
            n_marked += is_marked(&leaf);
          });
      const std::int64_t n_new = parallel::count(n_marked) * ((1 << dim) - 1);
      if (n_new == 0)
        break;
      const double n_cells = static_cast<double>(forest->global_num_quadrants + n_new) * (dim == 2 ? 2 : 6);
      if (level == deepest || n_cells > limits::cells)
        throw InputError(place, ": the mesh would pass the limit of ", limits::cells, " cells or ", deepest,
                         " levels. Check the units of the speed.");
      require_memory(3 * n_cells * sizeof(Cell) / parallel::size(), place + ": the mesh alone");
      P4est::refine(forest, 0, [](auto *, auto, Leaf *leaf) -> int { return is_marked(leaf); }, nullptr);
      P4est::partition(forest, 0, nullptr);
    }
    P4est::balance(forest, all_neighbours(), nullptr);
    P4est::partition(forest, 0, nullptr);
  }

  Mesh cut_into_simplices()
  {
    std::unordered_set<std::int64_t> vertices;
    const auto add_corners = [&](const Leaf &leaf, const Lattice::Index &origin)
    {
      for (int corner = 0; corner < 1 << dim; ++corner)
        vertices.insert(
            lattice.id({origin[0] + (corner & 1) * size(leaf), origin[1] + (corner >> 1 & 1) * size(leaf),
                        origin[2] + (corner >> 2) * size(leaf)}));
    };
    for_each_leaf(add_corners);
    auto *ghosts = P4est::ghost_new(forest, all_neighbours());
    for (const Leaf &ghost : items<Leaf>(ghosts->ghosts))
      add_corners(ghost, origin(ghost, ghost.p.piggy3.which_tree));
    P4est::ghost_destroy(ghosts);

    Mesh mesh = lattice.empty_mesh();
    const Lattice::IsVertex is_vertex = [&](const Lattice::Index &point)
    { return vertices.contains(lattice.id(point)); };
    for_each_leaf([&](const Leaf &leaf, const Lattice::Index &corner)
                  { lattice.cut_cube(corner, size(leaf), is_vertex, mesh.cells); });
    return mesh;
  }

private:
  static auto all_neighbours()
  {
    if constexpr (dim == 2)
      return P4EST_CONNECT_FULL;
    else
      return P8EST_CONNECT_FULL;
  }

  template <class Item>
  static std::span<Item> items(const sc_array_t &array)
  {
    return {reinterpret_cast<Item *>(array.array), array.elem_count};
  }

  static bool &is_marked(Leaf *leaf) { return *static_cast<bool *>(leaf->p.user_data); }

  std::int64_t size(const Leaf &leaf) const { return 1LL << (deepest - leaf.level); }

  Lattice::Index origin(const Leaf &leaf, int tree) const
  {
    Lattice::Index within{leaf.x, leaf.y, 0}, corner{};
    if constexpr (dim == 3)
      within[2] = leaf.z;
    const double *tree_origin = connectivity->vertices + 3 * connectivity->tree_to_vertex[tree << dim];
    for (int axis = 0; axis < dim; ++axis)
      corner[axis] =
          (std::llround(tree_origin[axis]) << deepest) + (within[axis] >> (P4est::max_level - deepest));
    return corner;
  }

  template <class Visit>
  void for_each_leaf(const Visit &visit)
  {
    for (int tree = forest->first_local_tree; tree <= forest->last_local_tree; ++tree)
      for (Leaf &leaf : items<Leaf>(items<typename Types::tree>(*forest->trees)[tree].quadrants))
        visit(leaf, origin(leaf, tree));
  }

  int deepest;
  Lattice lattice;
  typename Types::connectivity *connectivity;
  typename Types::forest *forest;
};
} // namespace

class ForestMesh : public MeshSource
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    Lattice::add_parameters(prm, " before refinement. As few as keep them nearly square, if left out");
    declare(prm, "Frequency", "", "The frequency whose wavelength the cells follow.");
    declare(prm, "Cells per wavelength", "4", "The fewest squares or cubes across the local wavelength.");
    Surface::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    lattice = Lattice(parameters);
    check_trees(lattice, parameters);
    surface = Surface(parameters, lattice);
    size_per_speed = 1 / (parameters.positive("Frequency") * parameters.positive("Cells per wavelength"));
    place = parameters.place("Frequency");
  }

  int dimension() override { return lattice.dim; }
  std::string default_partition() const override { return "curve"; }

  Mesh make(const Speed &speed) override { return lattice.dim == 2 ? grow<2>(speed) : grow<3>(speed); }

private:
  template <int dim>
  Mesh grow(const Speed &speed) const
  {
    const auto is_too_large = [&](const Position &lower, const Position &upper)
    {
      constexpr int samples = dim == 2 ? 8 : 4;
      const Position extent = upper - lower;
      const double width = *std::max_element(extent.begin(), extent.begin() + dim - 1);
      // A rough surface takes up to two more levels. More would let a cliff set the step.
      const double allowed = size_per_speed * (surface.may_fold(lower, upper) ? 0.25 : 1);
      for (int sample = 0; sample < 64; ++sample)
      {
        Position x = lower;
        for (int axis = 0, rest = sample; axis < dim; ++axis, rest /= samples)
          x[axis] += (rest % samples + 0.5) / samples * extent[axis];
        if (std::max(width, surface.stretch(x) * extent[dim - 1]) >
            (1 + 1e-12) * allowed * speed(surface.lifted(x)))
          return true;
      }
      return false;
    };
    Forest<dim> forest(lattice);
    forest.refine(is_too_large, place);
    Mesh mesh = forest.cut_into_simplices();
    surface.bend(mesh);
    return mesh;
  }

  Lattice lattice;
  Surface surface;
  double size_per_speed = 0;
  std::string place;
};

SPLITWAVE_REGISTER(
    MeshSource, ForestMesh, "forest",
    "A box, refined with p4est until it resolves the local wavelength, and cut into conforming "
    "simplices. Each rank builds only its part. The sides are named as for `box`.");
} // namespace splitwave
