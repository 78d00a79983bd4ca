#include <splitwave/solvers/methods.h>

#include <cholmod.h>
#include <dlfcn.h>

#include <algorithm>

namespace splitwave::methods
{
namespace
{
/// A symmetric matrix's upper triangle in compressed columns. Our rows serve as its columns.
struct UpperTriangle
{
  explicit UpperTriangle(const BlockMatrix &blocks)
  {
    const long n = blocks.block_size();
    for (int row = 0; row < blocks.n_rows(); ++row)
      for (int i = 0; i < n; ++i)
      {
        const double *entry = blocks.block(row, 0) + i;
        for (const int column : blocks.columns(row))
          for (int j = 0; j < n; ++j, entry += n)
            if (column * n + j <= row * n + i)
            {
              indices.push_back(column * n + j);
              values.push_back(*entry);
            }
        starts.push_back(std::ssize(values));
      }
  }

  cholmod_sparse view()
  {
    cholmod_sparse matrix{};
    matrix.nrow = matrix.ncol = starts.size() - 1;
    matrix.nzmax = values.size();
    matrix.p = starts.data();
    matrix.i = indices.data();
    matrix.x = values.data();
    matrix.stype = matrix.packed = 1;
    matrix.itype = CHOLMOD_LONG;
    matrix.xtype = CHOLMOD_REAL;
    return matrix;
  }

  std::vector<SuiteSparse_long> starts{0};
  std::vector<SuiteSparse_long> indices;
  std::vector<double> values;
};

/// Changes one of OpenMP's settings while it lives, if some library has brought OpenMP along.
class OpenMpSetting
{
public:
  OpenMpSetting(const char *getter, const char *setter, int value)
      : set(reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setter)))
  {
    if (set == nullptr)
      return;
    saved = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getter))();
    set(value);
  }
  OpenMpSetting(const OpenMpSetting &) = delete;
  OpenMpSetting &operator=(const OpenMpSetting &) = delete;
  ~OpenMpSetting()
  {
    if (set != nullptr)
      set(saved);
  }

private:
  void (*set)(int);
  int saved = 0;
};

class Cholesky : public Inverse
{
public:
  Cholesky()
  {
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL; // Only this form notices a matrix that is not positive definite.
  }
  Cholesky(const Cholesky &) = delete;
  Cholesky &operator=(const Cholesky &) = delete;
  ~Cholesky() override
  {
    for (cholmod_dense **dense : {&solution, &workspace, &more_workspace})
      cholmod_l_free_dense(dense, &common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  void factorise(const BlockMatrix &blocks)
  {
    // CHOLMOD asks for four threads whatever OMP_NUM_THREADS says. The BLAS must then not count on any.
    const OpenMpSetting no_teams("omp_get_max_active_levels", "omp_set_max_active_levels", 0);
    const OpenMpSetting serial_blas("omp_get_max_threads", "omp_set_num_threads", 1);
    UpperTriangle triangle(blocks);
    cholmod_sparse matrix = triangle.view();
    factor = cholmod_l_analyze(&matrix, &common);
    if (factor != nullptr)
      cholmod_l_factorize(&matrix, factor, &common);
    if (common.status == CHOLMOD_NOT_POSDEF)
      throw not_definite();
    if (common.status < CHOLMOD_OK)
      throw ComputationError(
          "The Cholesky factor does not fit in memory. Set Solver/Model = cg, or use more subdomains.");
  }

  void solve(std::span<const double> b, std::span<double> x, double) override
  {
    std::copy(b.begin(), b.end(), x.begin());
    cholmod_dense right{x.size(), 1, x.size(), x.size(), x.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    if (cholmod_l_solve2(CHOLMOD_A, factor, &right, nullptr, &solution, nullptr, &workspace, &more_workspace,
                         &common) == 0)
      throw std::bad_alloc();
    std::copy_n(static_cast<const double *>(solution->x), x.size(), x.begin());
  }

  std::string name() const override { return "cholesky"; }

private:
  cholmod_common common{};
  cholmod_factor *factor = nullptr;
  cholmod_dense *solution = nullptr;
  cholmod_dense *workspace = nullptr;
  cholmod_dense *more_workspace = nullptr;
};
} // namespace

std::unique_ptr<Inverse> cholesky(const LinearSystem &system)
{
  auto inverse = std::make_unique<Cholesky>();
  inverse->factorise(system.matrix);
  return inverse;
}
} // namespace splitwave::methods
