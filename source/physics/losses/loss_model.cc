#include "physics/losses/loss_model.h"

#include "physics/losses/wall_data.h"

#include <splitwave/base/parallel.h>

#include <algorithm>

namespace splitwave
{
namespace
{
std::vector<double> numbers_of(const Admittance &wall)
{
  std::vector<double> numbers{wall.constant};
  for (const auto [pole, damping, low, middle, high] : wall.resonances)
    numbers.insert(numbers.end(), {pole, damping, low, middle, high});
  return numbers;
}

Admittance wall_from(const std::vector<double> &x)
{
  Admittance wall{x.at(0)};
  for (std::size_t k = 1; k + 4 < x.size(); k += 5)
    wall.resonances.push_back({x[k], x[k + 1], x[k + 2], x[k + 3], x[k + 4]});
  return wall;
}

std::vector<double> numbers_of(const MediumFit &fit)
{
  std::vector<double> numbers{fit.weakest, fit.strongest, static_cast<double>(fit.poles.size())};
  numbers.insert(numbers.end(), fit.poles.begin(), fit.poles.end());
  for (const std::vector<double> &row : fit.table)
    numbers.insert(numbers.end(), row.begin(), row.end());
  return numbers;
}

MediumFit medium_from(const std::vector<double> &x)
{
  MediumFit fit{0, x.at(0), x.at(1)};
  std::size_t next = 3;
  while (static_cast<double>(fit.poles.size()) < x.at(2))
    fit.poles.push_back(x.at(next++));
  while (next < x.size())
    for (double &value : fit.table.emplace_back(fit.poles.size() + 1))
      value = x.at(next++);
  return fit;
}

/// Collective. The first rank's, since a search may end elsewhere on another kind of processor.
std::vector<double> agreed(const std::vector<double> &numbers)
{
  return parallel::all_gather(parallel::is_root() ? numbers : std::vector<double>());
}

/// Collective. Without a wavelet: from below the domain's lowest mode to what its smallest cell could carry.
Band band_of_mesh(const Mesh &mesh, double speed)
{
  double finest = HUGE_VAL;
  for (const Cell &cell : mesh.owned())
    finest = std::min(finest, diameter(cell, mesh.dim));
  const double lowest = speed / (8 * norm(mesh.bounds.extent()));
  return {lowest, std::min(speed / parallel::min(finest), 1000 * lowest)};
}

std::size_t index_of_material(const Cell &cell, const Physics &physics)
{
  return &physics.material_of(cell) - physics.materials.data();
}
} // namespace

void LossModel::apply_to(Mesh &mesh, const Physics &physics)
{
  dim = mesh.dim;
  media.resize(physics.materials.size());
  walls.resize(physics.boundaries.size());
  if (std::ranges::none_of(attenuations, &std::optional<Attenuation>::has_value) &&
      std::ranges::none_of(physics.boundaries, [](const auto &boundary) { return reacts(*boundary.model); }))
    return;
  const Excitation excitation(physics, end);
  fit_walls(mesh, physics, excitation);
  fit_media(mesh, physics, excitation);
}

void LossModel::fit_walls(const Mesh &mesh, const Physics &physics, const Excitation &excitation)
{
  std::vector<Coefficients> fastest(walls.size(), {0});
  const auto is_faster = [](const Coefficients &a, const Coefficients &b)
  { return std::pair(a.speed(), a.kappa) > std::pair(b.speed(), b.kappa); };
  for (const Cell &cell : mesh.owned())
    for (int face = 0; face <= dim; ++face)
      if (const Instance<AnyBoundary> *boundary = physics.boundary_on(cell, face))
      {
        Coefficients &inside = fastest[boundary - physics.boundaries.data()];
        inside = std::min(inside, {cell.kappa, cell.mass}, is_faster);
      }

  for (std::size_t k = 0; k < walls.size(); ++k)
  {
    const Instance<AnyBoundary> &boundary = physics.boundaries[k];
    if (!reacts(*boundary.model))
      continue;
    const Coefficients inside = parallel::best(fastest[k], is_faster);
    if (inside.kappa == 0)
      continue;
    std::vector<double> &numbers = fits["Boundaries/" + boundary.name];
    if (const auto *data = dynamic_cast<const WallData *>(boundary.model.get()); data && numbers.empty())
      numbers = numbers_of(data->fit(boundary.place, excitation));
    else if (numbers.empty())
      numbers = numbers_of(fit_reaction(
          dynamic_cast<const Reaction &>(*boundary.model), inside,
          excitation.band ? *excitation.band : band_of_mesh(mesh, inside.speed()), boundary.place));
    numbers = agreed(numbers);
    walls[k] = wall_from(numbers);
  }
}

void LossModel::fit_media(Mesh &mesh, const Physics &physics, const Excitation &excitation)
{
  for (std::optional<Attenuation> &attenuation : attenuations)
    if (attenuation)
      attenuation->settle_reference(physics.frequency());
  std::vector<double> losses, strongest(media.size()), negated_weakest(media.size(), -HUGE_VAL);
  for (const Cell &cell : mesh.cells)
    if (const double loss = losses.emplace_back(loss_in(cell, physics)); loss > 0)
    {
      const std::size_t k = index_of_material(cell, physics);
      strongest[k] = std::max(strongest[k], loss);
      negated_weakest[k] = std::max(negated_weakest[k], -loss);
    }
  parallel::max_each(strongest);
  parallel::max_each(negated_weakest);

  for (std::size_t k = 0; k < media.size(); ++k)
    if (strongest[k] > 0)
    {
      std::vector<double> &numbers = fits["Materials/" + physics.materials[k].name];
      if (numbers.empty())
        numbers = agreed(numbers_of(attenuations[k]->fit(-negated_weakest[k], strongest[k], excitation)));
      media[k] = medium_from(numbers);
    }
  for (std::size_t k = 0; k < losses.size(); ++k)
    if (losses[k] > 0)
      mesh.cells[k].mass *= medium_in(mesh.cells[k], physics).mass(losses[k]);
}

double LossModel::loss_in(const Cell &cell, const Physics &physics) const
{
  const std::size_t k = index_of_material(cell, physics);
  return attenuations[k] ? attenuations[k]->loss_in(cell, dim, *physics.materials[k].model) : 0;
}

const MediumFit &LossModel::medium_in(const Cell &cell, const Physics &physics) const
{
  return media[index_of_material(cell, physics)];
}

const Admittance *LossModel::wall_on(const Cell &cell, int face, const Physics &physics) const
{
  const Instance<AnyBoundary> *boundary = physics.boundary_on(cell, face);
  if (boundary == nullptr)
    return nullptr;
  const std::optional<Admittance> &wall = walls[boundary - physics.boundaries.data()];
  return wall ? &*wall : nullptr;
}

std::size_t LossModel::n_memories() const
{
  std::size_t most = 0;
  for (const MediumFit &medium : media)
    most = std::max(most, medium.poles.size());
  return most;
}

double mass_share(const Cell &cell, const Physics &physics)
{
  const double loss = physics.losses ? physics.losses->loss_in(cell, physics) : 0;
  return loss > 0 ? physics.losses->medium_in(cell, physics).mass(loss) : 1;
}
} // namespace splitwave
