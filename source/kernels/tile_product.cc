// Plain loops, for plugins that call the kernel themselves. The program's own product is in swip.cc.

#include <splitwave/kernels/tile_product.h>

#include <algorithm>

namespace splitwave::kernels
{
namespace
{
/// One cell of a tile. Its rows in the geometry and among the faces are `batch_size` apart.
class Slot
{
public:
  Slot(TileLayout layout, const ReferenceMatrices &reference, const Tile &tile, int slot, double *scratch)
      : layout(layout), reference(reference), n(layout.n()), n_gradient(layout.n_gradient()), slot(slot),
        numbers(tile.geometry + slot / batch_size * layout.geometry_rows() * batch_size + slot % batch_size),
        partners(tile.partners + slot / batch_size * layout.n_faces() * batch_size + slot % batch_size),
        faces(scratch), gradient(scratch + layout.face_offset(tile.n_batches * batch_size, 0) +
                                 slot * layout.dim * n_gradient)
  {
  }

  void evaluate(const double *x) const
  {
    for (int row = 0; row < layout.dim * n_gradient; ++row)
      gradient[row] = times(reference.derivatives + row * n, x);
    for (int face = 0; face < layout.n_faces(); ++face)
    {
      double *shown = faces + layout.face_offset(slot, face);
      for (int m = 0; m < layout.n_trace(); ++m)
        shown[m * batch_size] = times(trace(face, m), x);
      for (int m = 0; m < layout.n_flux(); ++m)
      {
        double sum = 0;
        for (int a = 0; a < layout.dim; ++a)
          for (int k = 0; k < n_gradient; ++k)
            sum += share(face, a) * trace(face, m)[k] * flux(a, k);
        shown[(layout.n_trace() + m) * batch_size] = sum;
      }
    }
  }

  void integrate(double *y) const
  {
    std::fill_n(y, n, 0.0);
    for (int face = 0; face < layout.n_faces(); ++face)
    {
      const auto jump = [&](int row)
      {
        return faces[layout.face_offset(slot, face) + row * batch_size] -
               faces[partners[face * batch_size] + row * batch_size];
      };
      for (int m = 0; m < layout.n_trace(); ++m)
      {
        const bool has_flux = m < layout.n_flux();
        subtract(number(layout.penalty(face)) * jump(m) - (has_flux ? jump(layout.n_trace() + m) : 0),
                 trace(face, m), y);
        for (int row = 0; has_flux && row < layout.dim * n_gradient; ++row)
          gradient[row] -= share(face, row / n_gradient) * trace(face, m)[row % n_gradient] * jump(m);
      }
    }
    for (int row = 0; row < layout.dim * n_gradient; ++row)
      subtract(flux(row / n_gradient, row % n_gradient), reference.derivatives + row * n, y);
  }

private:
  double number(int row) const { return numbers[row * batch_size]; }
  const double *trace(int face, int m) const { return reference.traces + (face * layout.n_trace() + m) * n; }

  /// Of component `a` in a face's weighted flux. lambda_0 is 1 less the others.
  double share(int face, int a) const
  {
    return number(layout.weight(face)) * (face == 0 ? -1 : face == a + 1);
  }

  double flux(int a, int k) const
  {
    double sum = 0;
    for (int b = 0; b < layout.dim; ++b)
      sum += number(layout.metric(a, b)) * gradient[b * n_gradient + k];
    return sum;
  }

  double times(const double *row, const double *x) const
  {
    double sum = 0;
    for (int i = 0; i < n; ++i)
      sum += row[i] * x[i];
    return sum * number(layout.scale());
  }

  void subtract(double factor, const double *row, double *y) const
  {
    for (int i = 0; i < n; ++i)
      y[i] -= factor * number(layout.scale()) * row[i];
  }

  TileLayout layout;
  const ReferenceMatrices &reference;
  int n, n_gradient, slot;
  const double *numbers;
  const int *partners;
  double *faces, *gradient;
};
} // namespace

void tile_product(TileLayout layout, const ReferenceMatrices &reference, const Tile &tile, const double *x,
                  const Wanted &, double *scratch, double *y)
{
  std::fill_n(scratch, layout.face_offset(0, 0), 0.0);
  for (int slot = 0; slot < tile.n_batches * batch_size; ++slot)
    Slot(layout, reference, tile, slot, scratch)
        .evaluate(x + static_cast<std::size_t>(tile.cells[slot]) * layout.n());
  for (int slot = 0; slot < tile.n_cells; ++slot)
    Slot(layout, reference, tile, slot, scratch).integrate(y + slot * layout.n());
}
} // namespace splitwave::kernels
