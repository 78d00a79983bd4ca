#include <splitwave/discretization/assembly.h>

#include "element.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria.h>
#include <deal.II/meshworker/mesh_loop.h>

#include <set>

namespace splitwave
{
namespace
{
/// It takes long to make at high degree.
template <int dim>
const Element<dim> &element_of_degree(int degree)
{
  static std::map<int, Element<dim>> elements;
  return elements.try_emplace(degree, degree).first->second;
}

/// They remember their last cell, so they must not serve a second Triangulation.
template <int dim>
struct Evaluators
{
  explicit Evaluators(int degree)
      : element(element_of_degree<dim>(degree)), mapping(dealii::FE_SimplexP<dim>(1)),
        cell(mapping, *element.fe, to_quadrature<dim>(simplex_rule(dim, 2 * degree - 2)),
             dealii::update_gradients | dealii::update_JxW_values),
        face(mapping, *element.fe, to_quadrature<dim - 1>(simplex_rule(dim - 1, 2 * degree)),
             dealii::update_values | dealii::update_gradients | dealii::update_normal_vectors |
                 dealii::update_JxW_values)
  {
  }

  const Element<dim> &element;
  dealii::MappingFE<dim> mapping;
  dealii::FEValues<dim> cell;
  dealii::FEInterfaceValues<dim> face;
};

template <int dim>
class Assembler
{
  using Iterator = typename dealii::DoFHandler<dim>::active_cell_iterator;
  static constexpr int largest_block = 35;
  using Values = std::array<double, largest_block>;

  /// One cell's side of a face.
  struct Side
  {
    int row;
    int cell;
    int face;
  };

  /// Our basis functions on one side at one point of a face.
  struct Traces
  {
    Values value;
    Values flux; ///< kappa times the derivative along that side's outward normal.
  };

public:
  Assembler(const Space &space, std::span<const int> cells, std::span<const Topology::Side> interface)
      : space(space), n(space.n), cells(cells), evaluators(space.scheme.degree)
  {
    for (const auto [cell, face] : interface)
      interface_faces.emplace(cell, face);
    add_rows();
  }

  SwipBlocks run()
  {
    create_triangulation();
    dofs.reinit(triangulation);
    dofs.distribute_dofs(*evaluators.element.fe);

    // One thread runs the loop, so the workers need no scratch or copy data of their own.
    using namespace dealii::MeshWorker;
    using Nothing = char;
    dealii::MultithreadInfo::set_thread_limit(1);
    mesh_loop(
        dofs.begin_active(), dofs.end(), [&](const Iterator &cell, Nothing &, Nothing &) { add_cell(cell); },
        [](const Nothing &) {}, Nothing(), Nothing(),
        assemble_own_cells | assemble_boundary_faces | assemble_own_interior_faces_once,
        [&](const Iterator &cell, unsigned face, Nothing &, Nothing &) { add_boundary_face(cell, face); },
        [&](const Iterator &cell, unsigned face, unsigned, const Iterator &other, unsigned other_face,
            unsigned, Nothing &, Nothing &) { add_interior_face(cell, face, other, other_face); });
    return std::move(blocks);
  }

private:
  void add_rows()
  {
    std::unordered_map<int, int> row_of(cells.size());
    for (const int cell : cells)
      row_of.emplace(cell, row_of.size());
    blocks.stiffness.reserve(cells.size() * (dim + 2));
    std::vector<int> neighbours, across_interface;
    for (const int cell : cells)
    {
      neighbours = across_interface = {row_of[cell]};
      for (int face = 0; face <= dim; ++face)
        if (const auto other = row_of.find(space.topology.across(cell, face).cell); other != row_of.end())
        {
          neighbours.push_back(other->second);
          if (interface_faces.contains({cell, face}))
            across_interface.push_back(other->second);
        }
      blocks.stiffness.add_row(neighbours);
      blocks.interface.add_row(across_interface.size() > 1 ? across_interface : std::span<const int>());
      is_mirrored.push_back(Geometry(space.mesh.cells[cell], dim).is_mirrored);
    }
  }

  /// Between deal.II's numbers of a cell's corners and ours, either way.
  int corner(int row, int k) const { return is_mirrored[row] && k < 2 ? 1 - k : k; }

  void create_triangulation()
  {
    std::unordered_map<int, unsigned> number_of(cells.size());
    std::vector<Point<dim>> vertices;
    std::vector<dealii::CellData<dim>> connectivity(cells.size(), dealii::CellData<dim>(dim + 1));
    for (int row = 0; row < std::ssize(cells); ++row)
      for (int k = 0; k <= dim; ++k)
      {
        const auto [entry, is_new] =
            number_of.try_emplace(space.topology.vertices(cells[row])[corner(row, k)], vertices.size());
        if (is_new)
          vertices.push_back(to_point<dim>(space.mesh.cells[cells[row]].corners[corner(row, k)]));
        connectivity[row].vertices[k] = entry->second;
      }
    triangulation.create_triangulation(vertices, connectivity, {});
  }

  Side side_of(const Iterator &cell, unsigned face) const
  {
    constexpr std::array<int, 4> opposite_corner = dim == 2 ? std::array{2, 0, 1, 0} : std::array{3, 2, 1, 0};
    return {cell->index(), cells[cell->index()], corner(cell->index(), opposite_corner[face])};
  }

  /// Our basis functions' values of a quantity, from the shape functions'.
  template <class OfShape>
  Values in_basis(int row, const OfShape &of_shape) const
  {
    const double *shares = &evaluators.element.to_basis[is_mirrored[row]](0, 0);
    Values ours;
    std::fill_n(ours.begin(), n, 0.0);
    for (int shape = 0; shape < n; ++shape, shares += n)
    {
      const double value = space.scale(cells[row]) * of_shape(shape);
      for (int i = 0; i < n; ++i)
        ours[i] += shares[i] * value;
    }
    return ours;
  }

  Traces traces(const Side &side, int which, unsigned q) const
  {
    const dealii::FEFaceValuesBase<dim> &values = evaluators.face.get_fe_face_values(which);
    const dealii::Tensor<1, dim> conormal = space.mesh.cells[side.cell].kappa * values.normal_vector(q);
    return {in_basis(side.row, [&](int shape) { return values.shape_value(shape, q); }),
            in_basis(side.row, [&](int shape) { return values.shape_grad(shape, q) * conormal; })};
  }

  void add(double *block, double factor, const Values &test, const Values &trial) const
  {
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        block[j * n + i] += factor * trial[j] * test[i];
  }

  static double *block_at(BlockMatrix &matrix, int row, int column)
  {
    const std::span<const int> columns = matrix.columns(row);
    return matrix.block(
        row, static_cast<int>(std::find(columns.begin(), columns.end(), column) - columns.begin()));
  }

  /// sigma psi - weight kappa dpsi/dn, which the jump of phi is tested with.
  Values penalised(const Traces &traces, double sigma, double weight) const
  {
    Values result;
    for (int i = 0; i < n; ++i)
      result[i] = sigma * traces.value[i] - weight * traces.flux[i];
    return result;
  }

  /// kappa grad phi . grad psi
  void add_cell(const Iterator &cell)
  {
    dealii::FEValues<dim> &values = evaluators.cell;
    values.reinit(cell);
    const int row = cell->index();
    for (const unsigned q : values.quadrature_point_indices())
      for (int axis = 0; axis < dim; ++axis)
      {
        const Values derivative = in_basis(row, [&](int shape) { return values.shape_grad(shape, q)[axis]; });
        add(blocks.stiffness.block(row, 0), space.mesh.cells[cells[row]].kappa * values.JxW(q), derivative,
            derivative);
      }
  }

  /// sigma phi psi - kappa dphi/dn psi - kappa dpsi/dn phi
  void add_boundary_face(const Iterator &cell, unsigned face)
  {
    const Side side = side_of(cell, face);
    const Cell &inner = space.mesh.cells[side.cell];
    if (inner.sides[side.face] != interior && !inner.is_dirichlet[side.face])
      return;
    evaluators.face.reinit(cell, face);
    for (unsigned q = 0; q < evaluators.face.n_quadrature_points; ++q)
    {
      const Traces at = traces(side, 0, q);
      const double dx = evaluators.face.JxW(q);
      add(blocks.stiffness.block(side.row, 0), dx,
          penalised(at, space.dirichlet_penalty(side.cell, side.face), 1), at.value);
      add(blocks.stiffness.block(side.row, 0), -dx, at.value, at.flux);
    }
  }

  /// sigma [phi][psi] - {kappa grad phi} . n [psi] - {kappa grad psi} . n [phi], and G on the interface.
  void add_interior_face(const Iterator &cell, unsigned face, const Iterator &other, unsigned other_face)
  {
    constexpr unsigned whole = dealii::numbers::invalid_unsigned_int;
    evaluators.face.reinit(cell, face, whole, other, other_face, whole);
    const std::array sides{side_of(cell, face), side_of(other, other_face)};
    const std::array weights{space.weight(sides[0].cell, sides[0].face),
                             space.weight(sides[1].cell, sides[1].face)};
    const double sigma = space.penalty(sides[0].cell, sides[0].face);
    for (unsigned q = 0; q < evaluators.face.n_quadrature_points; ++q)
    {
      const std::array at{traces(sides[0], 0, q), traces(sides[1], 1, q)};
      const double dx = evaluators.face.JxW(q);
      for (const int test : {0, 1})
      {
        const Side &side = sides[test];
        const Values tested = penalised(at[test], sigma, weights[test]);
        const bool is_interface = interface_faces.contains({side.cell, side.face});
        for (const int trial : {0, 1})
        {
          double *block = block_at(blocks.stiffness, side.row, sides[trial].row);
          const double signed_dx = test == trial ? dx : -dx;
          add(block, signed_dx, tested, at[trial].value);
          add(block, -signed_dx * weights[trial], at[test].value, at[trial].flux);
          if (is_interface)
            add(block_at(blocks.interface, side.row, sides[trial].row), dx * weights[trial],
                penalised(at[test], space.dirichlet_penalty(side.cell, side.face), 1), at[trial].value);
        }
      }
    }
  }

  const Space &space;
  const int n;
  std::span<const int> cells;
  dealii::Triangulation<dim> triangulation;
  dealii::DoFHandler<dim> dofs;
  Evaluators<dim> evaluators;
  std::set<std::pair<int, int>> interface_faces;
  std::vector<bool> is_mirrored;
  SwipBlocks blocks{BlockMatrix(n), BlockMatrix(n)};
};
} // namespace

SwipBlocks assemble_swip(const Space &space, std::span<const int> cells,
                         std::span<const Topology::Side> interface)
{
  if (cells.empty())
    return {BlockMatrix(space.n), BlockMatrix(space.n)};
  return space.dim == 2 ? Assembler<2>(space, cells, interface).run()
                        : Assembler<3>(space, cells, interface).run();
}
} // namespace splitwave
