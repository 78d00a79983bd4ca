// The SWIP terms are assembled by MeshWorker, and coded again where blocks would be slow or do not serve.
// Each copy is held to the blocks here, but for Stiffness, which kernels.cc tests on every instruction set.

#include "meshes.h"

#include <splitwave/base/limits.h>
#include <splitwave/discretization/assembly.h>
#include <splitwave/discretization/integrals.h>
#include <splitwave/discretization/lifted_gradient.h>
#include <splitwave/discretization/load.h>
#include <splitwave/kernels/tile_product.h>
#include <splitwave/output/compare.h>
#include <splitwave/output/directory.h>
#include <splitwave/output/state_file.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <numeric>

namespace splitwave
{
namespace
{
constexpr double eta = 60;

std::vector<int> all_cells(const Mesh &mesh)
{
  std::vector<int> cells(mesh.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  return cells;
}

double inner(const Field &x, const Field &y)
{
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

Field blocks_times(const Mesh &mesh, const Scheme &scheme, const Field &x)
{
  Field y(x.size());
  assemble_swip(Space(mesh, scheme), all_cells(mesh)).stiffness.multiply_add(1, x.data(), y.data());
  return y;
}

/// The sum of gamma / diam F [x] [y], which is what one more of eta adds to the form.
double jump_terms(const Mesh &mesh, int degree, const Field &x, const Field &y)
{
  return (inner(blocks_times(mesh, {degree, 2 * eta}, x), y) -
          inner(blocks_times(mesh, {degree, eta}, x), y)) /
         eta;
}

/// The same cells with no face between them, so that only the terms inside them are left.
Mesh taken_apart(Mesh mesh)
{
  for (Cell &cell : mesh.cells)
  {
    std::iota(cell.vertices.begin(), cell.vertices.end(), 4 * cell.id);
    cell.sides.fill(0);
    cell.is_dirichlet.fill(false);
  }
  return mesh;
}

void expect_same(const Field &found, const Field &expected)
{
  Field error = expected;
  kernels::add_scaled(error.size(), -1, found.data(), error.data());
  EXPECT_LT(std::sqrt(inner(error, error)), 1e-10 * std::sqrt(inner(expected, expected)));
}

void for_each_mesh(const std::function<void(Mesh mesh, int degree)> &check)
{
  for (const int dim : {2, 3})
    for (int degree = 1; degree <= limits::degree(dim); ++degree)
    {
      SCOPED_TRACE(text(dim, "D, degree ", degree));
      check(rough_mesh(dim, dim == 2 ? 3 : 2), degree);
    }
}

/// -A x on the first `n_inner` cells, a whole number of batches, as a tile with all the others for its ring.
Field tile_rows(const Space &space, int n_inner, const Field &x)
{
  constexpr int batch = kernels::batch_size;
  const kernels::TileLayout layout{space.dim, space.scheme.degree};
  std::vector<int> cells = all_cells(space.mesh);
  cells.resize(kernels::round_up(space.mesh.n_cells(), batch));
  const int n_slots = static_cast<int>(cells.size());
  std::vector<int> partners(n_slots * layout.n_faces(), layout.face_offset(-1, 0));
  AlignedVector<double> geometry(n_slots * layout.geometry_rows());
  for (int slot = 0; slot < n_slots; ++slot)
  {
    const int cell = cells[slot];
    const auto index = [&](int n_rows, int row)
    { return (slot / batch * n_rows + row) * batch + slot % batch; };
    const auto at = [&](int row) -> double & { return geometry[index(layout.geometry_rows(), row)]; };
    const Geometry map(space.mesh.cells[cell], space.dim);
    at(layout.scale()) = space.scale(cell);
    for (int a = 0; a < space.dim; ++a)
      for (int b = 0; b <= a; ++b)
        at(layout.metric(a, b)) =
            space.mesh.cells[cell].kappa * map.measure * dot(map.gradients[a + 1], map.gradients[b + 1]);
    for (int face = 0; face < layout.n_faces(); ++face)
    {
      at(layout.weight(face)) = -space.dim * space.weight(cell, face);
      at(layout.penalty(face)) = space.penalty(cell, face) * map.face_measure(face);
      if (const auto [other, other_face] = space.topology.across(cell, face); other >= 0 && slot < n_inner)
        partners[index(layout.n_faces(), face)] = layout.face_offset(other, other_face);
    }
  }
  const BasisMatrices matrices(space.dim, space.scheme.degree);
  AlignedVector<double> scratch(layout.scratch_size(n_slots / batch)), y(space.offset(n_slots));
  kernels::tile_product(layout, {matrices.derivatives.data(), matrices.traces.data()},
                        {n_inner, 0, n_slots / batch, cells.data(), geometry.data(), partners.data()},
                        x.data(), {}, scratch.data(), y.data());
  return {y.data(), y.data() + space.offset(n_inner)};
}

TEST(Swip, TileProductGivesTheRowsOfTheBlocks)
{
  for_each_mesh(
      [](const Mesh &mesh, int degree)
      {
        const Space space(mesh, {degree, std::nullopt});
        const Field x = random_values(space.n_values(), 1);
        Field rows = tile_rows(space, 2 * kernels::batch_size, x),
              expected = blocks_times(mesh, space.scheme, x);
        std::ranges::transform(rows, rows.begin(), std::negate());
        expected.resize(rows.size());
        expect_same(rows, expected);
      });
}

/// Rows with each value of a field times the cell's scale.
Rows to_rows(const Space &space, const Field &x)
{
  Rows rows(space.mesh.cells.size(), space.n);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int i = 0; i < space.n; ++i)
      rows(cell, i) = space.scale(cell) * x[space.offset(cell) + i];
  return rows;
}

/// The integral of kappa G x . G y, where each G lifts the jumps of its own mesh. The second is transposed.
double gradient_terms(const Space &of_x, const Field &x, const Space &of_y, const Field &y)
{
  const Mesh &mesh = of_x.mesh;
  LiftedGradient first(of_x, all_cells(mesh)), second(of_y, all_cells(mesh));
  Rows fluxes(mesh.cells.size(), mesh.dim * first.n_gradient), tested(mesh.cells.size(), of_x.n);
  first.apply(to_rows(of_x, x), fluxes);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int row = 0; row < mesh.dim * first.n_gradient; ++row)
      fluxes(cell, row) *= mesh.cells[cell].kappa * Geometry(mesh.cells[cell], mesh.dim).measure;
  second.apply_transposed(fluxes, tested);
  const Rows values = to_rows(of_y, y);
  double sum = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int i = 0; i < of_y.n; ++i)
      sum += tested(cell, i) * values(cell, i);
  return sum;
}

TEST(Swip, LiftedGradientGivesAllTermsButThePenalty)
{
  for_each_mesh(
      [](const Mesh &mesh, int degree)
      {
        const Mesh apart = taken_apart(mesh);
        const Space lifted(mesh, {degree, eta}), plain(apart, {degree, eta});
        const Field x = random_values(lifted.n_values(), 2), y = random_values(lifted.n_values(), 3);
        const double form = inner(blocks_times(mesh, lifted.scheme, x), y);
        const double found = gradient_terms(lifted, x, plain, y) + gradient_terms(plain, x, lifted, y) -
                             gradient_terms(plain, x, plain, y);
        EXPECT_NEAR(found / (form - eta * jump_terms(mesh, degree, x, y)), 1, 1e-9);
      });
}

class Harmonic : public AnyBoundary
{
public:
  explicit Harmonic(int degree) : degree(degree) {}

  double value_at(const Position &x, double) const override
  {
    return 1 + x[0] - 2 * x[1] + 3 * x[2] + (degree > 1 ? x[0] * x[0] - x[1] * x[1] + x[0] * x[2] : 0);
  }

  bool is_dirichlet() const override { return true; }
  double damping_at(const Position &, const Coefficients &) const override { return 0; }

private:
  int degree;
};

TEST(Swip, DirichletDataBalanceTheBlocksOnAHarmonicPolynomial)
{
  for_each_mesh(
      [](Mesh mesh, int degree)
      {
        Section material;
        apply_setting(material, "Kappa=2.5");
        Physics physics;
        physics.materials.push_back(
            {"default", "", "", Parameters(&material, "", "test", mesh.dim).create<AnyMaterial>("constant"),
             nullptr});
        const Section empty;
        Parameters defaults(&empty, "", "test", mesh.dim);
        physics.boundaries.push_back(
            {"default", "", "", std::make_unique<Harmonic>(degree), defaults.create<Wavelet>("none")});
        physics.layer = Parameters(&empty, "", "test", mesh.dim).create<AbsorbingLayer>("none");
        physics.apply_to(mesh);
        for (Cell &cell : mesh.cells)
          cell.mass = 0.5 + noise(cell.id);

        for (const std::optional<double> penalty : {std::optional(eta), std::optional<double>()})
        {
          const Space space(mesh, {degree, penalty});
          const Field u = CellIntegrals(space).project([&](const Position &x)
                                                       { return Harmonic(degree).value_at(x, 0); });
          Field b(u.size());
          Load(space, physics, Locator(mesh)).at(0).add_to(0, mesh.n_cells(), b.data());
          expect_same(b, blocks_times(mesh, space.scheme, u));
        }
      });
}

TEST(Swip, NormOfCompareHasTheCellAndPenaltyTermsOfTheBlocks)
{
  const std::filesystem::path folder = testing::TempDir() + text("splitwave-swip-", getpid());
  for_each_mesh(
      [&](const Mesh &mesh, int degree)
      {
        const Space space(mesh, {degree, std::nullopt});
        const auto store = [&](const char *name, const State &state)
        {
          std::filesystem::create_directories(folder / name);
          write_state(folder / name / files::final_state, space, state, nullptr, R"({"time": 1})");
        };
        // The reference has a rate too, so that a factor common to all terms of u would show.
        const Field u = random_values(space.n_values(), 4), v = random_values(u.size(), 5);
        store("reference", {u, v});
        store("run", {u, Field(u.size())});

        const double of_u =
            inner(blocks_times(taken_apart(mesh), space.scheme, u), u) + jump_terms(mesh, degree, u, u);
        const double of_v = std::pow(l2_norm(space, v), 2);
        const std::string norms = compare_runs(folder / "run", folder / "reference");
        const double found = std::stod(norms.substr(norms.find(':', norms.find("relative_swip")) + 1));
        EXPECT_NEAR(found / std::sqrt(of_v / (of_u + of_v)), 1, 1e-10);
      });
  std::filesystem::remove_all(folder);
}
} // namespace
} // namespace splitwave
