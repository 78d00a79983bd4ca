#include "overlap.h"

#include "wall.h"

#include <splitwave/mesh/locator.h>

#include <algorithm>

namespace splitwave
{
Contacts find_contacts(const Mesh &mesh)
{
  const Locator locator(mesh);
  Contacts contacts;
  for (int cell = 0; cell < mesh.n_cells() && !contacts.overlap; ++cell)
    for (int face = 0; face <= mesh.dim; ++face)
    {
      if (mesh.cells[cell].sides[face] == interior)
        continue;
      const auto is_in_another = [&](const Position &x)
      { return std::ranges::any_of(locator.find(x), [&](const Hit &hit) { return hit.cell != cell; }); };
      const Wall wall{mesh.cells[cell], mesh.dim, face};
      if (const Position middle = centre(wall.cell, mesh.dim); is_in_another(middle))
        contacts.overlap = middle;
      else if (!contacts.touch && is_in_another(wall.centre() + 1e-7 * wall.size() * wall.outward()))
        contacts.touch = wall.centre();
    }
  return contacts;
}
} // namespace splitwave
