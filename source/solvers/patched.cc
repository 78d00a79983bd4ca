#include <splitwave/kernels/vectors.h>
#include <splitwave/solvers/methods.h>

#include <algorithm>
#include <array>

namespace splitwave::methods
{
namespace
{
/// Up to here SOR needs few sweeps, and by default no residual in double precision.
constexpr double ordinary_stiffness = 6;

/// In faces from a stiff row. SOR starts at the first distance, since a stiff cell's penalty also acts on its
/// neighbours. The more layers the two parts share, the fewer turns they need.
constexpr int sor_distance = 2, patch_distance = 5;

constexpr int most_turns = 200;

/// For each row, up to one more than `patch_distance`.
std::vector<int> distances_from_stiff_rows(const LinearSystem &system)
{
  std::vector<int> distances;
  distances.reserve(system.row_stiffness.size());
  for (const double stiffness : system.row_stiffness)
    distances.push_back(stiffness > ordinary_stiffness ? 0 : patch_distance + 1);
  for (int distance = 0; distance < patch_distance; ++distance)
    for (int row = 0; row < system.matrix.n_rows(); ++row)
      if (distances[row] == distance)
        for (const int other : system.matrix.columns(row))
          distances[other] = std::min(distances[other], distance + 1);
  return distances;
}

/// Some rows of a system, with a solver of their own.
class Part
{
public:
  Part(const LinearSystem &whole, const std::function<bool(int)> &has_row, const Method &method)
  {
    const BlockMatrix &matrix = whole.matrix;
    LinearSystem own{BlockMatrix(), whole.dim};
    std::vector<int> places(matrix.n_rows(), -1);
    for (int row = 0; row < matrix.n_rows(); ++row)
      if (has_row(row))
      {
        places[row] = static_cast<int>(rows.size());
        rows.push_back(row);
        own.row_stiffness.push_back(whole.row_stiffness[row]);
      }
      else if (std::any_of(matrix.columns(row).begin(), matrix.columns(row).end(), has_row))
        ring.push_back(row);
    ring_coupling = matrix.submatrix(ring, places);
    own.matrix = matrix.submatrix(rows, places);
    inverse = method(std::move(own));
    b.resize(rows.size() * matrix.block_size());
    correction.resize(b.size());
  }

  /// Adds to x what clears the residual on these rows. That leaves some on the ring around them.
  void correct(std::span<double> residual, std::span<double> x, double typical_norm)
  {
    const std::size_t n = ring_coupling.block_size();
    for (std::size_t k = 0; k < b.size(); k += n)
    {
      std::copy_n(&residual[rows[k / n] * n], n, &b[k]);
      std::fill_n(&residual[rows[k / n] * n], n, 0.0);
    }
    inverse->solve(b, correction, typical_norm);
    for (std::size_t k = 0; k < rows.size(); ++k)
      for (std::size_t i = 0; i < n; ++i)
        x[rows[k] * n + i] += correction[k * n + i];
    for (int k = 0; k < ring_coupling.n_rows(); ++k)
      ring_coupling.multiply_add(k, k + 1, -1, correction.data(), &residual[ring[k] * n]);
  }

  std::string name() const { return inverse->name(); }
  void forget() { inverse->forget(); }

private:
  std::vector<int> rows;
  std::vector<int> ring;
  BlockMatrix ring_coupling;
  std::unique_ptr<Inverse> inverse;
  std::vector<double> b;
  std::vector<double> correction;
};

/// Schwarz's alternating method on two parts.
class Alternation : public Inverse
{
public:
  Alternation(Part first, Part second, double tolerance)
      : parts{std::move(first), std::move(second)}, tolerance(tolerance)
  {
  }

  void solve(std::span<const double> b, std::span<double> x, double typical_norm) override
  {
    residual.assign(b.begin(), b.end());
    std::fill(x.begin(), x.end(), 0.0);
    for (int turn = 0; turn < most_turns; ++turn)
    {
      parts[turn % 2].correct(residual, x, typical_norm);
      typical_norm = turn < 2 ? std::max(typical_norm, kernels::norm(x)) : typical_norm;

      // No eigenvalue is below 1, so the residual bounds the error.
      if (!(kernels::norm(residual) > margin * tolerance * typical_norm))
        return;
    }
    throw not_converged(name(), tolerance);
  }

  std::string name() const override { return parts[0].name() + '+' + parts[1].name(); }

  void forget() override
  {
    for (Part &part : parts)
      part.forget();
  }

private:
  std::array<Part, 2> parts;
  double tolerance;
  std::vector<double> residual;
};
} // namespace

std::unique_ptr<Inverse> patched_sor(LinearSystem system, double tolerance, const Method &for_stiff_rows)
{
  const std::vector<int> distances = distances_from_stiff_rows(system);
  const auto n_outside = std::count(distances.begin(), distances.end(), patch_distance + 1);
  if (n_outside < 0.7 * system.matrix.n_rows())
    return for_stiff_rows(std::move(system));
  const auto is_in_patch = [&](int row) { return distances[row] <= patch_distance; };
  const auto is_ordinary = [&](int row) { return distances[row] >= sor_distance; };
  const auto for_ordinary_rows = [&](LinearSystem rest) { return sor(std::move(rest), tolerance); };
  return std::make_unique<Alternation>(Part(system, is_in_patch, for_stiff_rows),
                                       Part(system, is_ordinary, for_ordinary_rows), tolerance);
}
} // namespace splitwave::methods
