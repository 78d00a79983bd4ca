#include "simulation/checks/checks.h"

#include "physics/placed.h"

#include <splitwave/base/parallel.h>
#include <splitwave/mesh/locator.h>

#include <algorithm>

namespace splitwave
{
namespace
{
/// In heights of the cell: a point this near a face is on it, and so is one this far outside a curved wall.
constexpr double on_face = 1e-4;
constexpr double most_bulge = 0.2;

/// The share of a value's largest magnitude that may lie in the layer.
constexpr double most_in_layer = 0.05;

struct Spot
{
  std::string place;
  Position position;
  bool is_source;
};

std::vector<Spot> spots_of(const Case &run, const Mesh &mesh)
{
  std::vector<Spot> spots;
  for (const Instance<AnySource> &source : run.physics.sources)
    for (const PointForce &point : placed_points(source, mesh))
      if (point.amplitude != 0)
        spots.push_back({source.place, point.position, true});
  for (const Instance<Receiver> &receiver : run.receivers)
  {
    const std::vector<Position> points = placed_points(receiver, mesh);
    const std::vector<std::string> origins = receiver.model->point_origins();
    for (std::size_t k = 0; k < points.size(); ++k)
      spots.push_back({receiver.place + (k < origins.size() ? ": " + origins[k] : ""), points[k], false});
  }
  return spots;
}

/// Collective. For each spot, whether a Dirichlet face silences it. A receiver on a driven one records the
/// drive.
std::vector<double> find_silenced(const std::vector<Spot> &spots, const Case &run, const Mesh &mesh,
                                  const Drive &drive)
{
  Mesh rim;
  rim.dim = mesh.dim;
  std::copy_if(mesh.owned().begin(), mesh.owned().end(), std::back_inserter(rim.cells),
               [](const Cell &cell) { return cell.is_dirichlet != decltype(cell.is_dirichlet){}; });
  rim.n_owned = rim.n_cells();
  rim.bounds = mesh.bounds;
  const Locator in_rim(rim), in_mesh(mesh);

  const auto touches = [&](const Spot &spot, const Hit &hit)
  {
    const Cell &cell = rim.cells[hit.cell];
    for (int face = 0; face <= mesh.dim; ++face)
      if (cell.is_dirichlet[face] && hit.lambda[face] < on_face &&
          (spot.is_source || !is_driven(cell, face, run.physics, drive)))
        return true;
    return false;
  };
  std::vector<double> is_on(spots.size()), is_beyond(spots.size());
  for (std::size_t k = 0; k < spots.size() && !rim.cells.empty(); ++k)
  {
    for (const Hit &hit : in_rim.find(spots[k].position))
      is_on[k] += touches(spots[k], hit);
    const Hit near = in_rim.find_nearest(spots[k].position, 0);
    is_beyond[k] =
        *std::min_element(near.lambda.begin(), near.lambda.end()) > -most_bulge && touches(spots[k], near);
  }
  parallel::max_each(is_on);
  parallel::max_each(is_beyond);

  // Past a face of a thin plate the mesh goes on.
  std::vector<double> is_inside(spots.size());
  for (std::size_t k = 0; k < spots.size(); ++k)
    is_inside[k] = is_on[k] == 0 && is_beyond[k] > 0 && !in_mesh.find(spots[k].position).empty();
  parallel::max_each(is_inside);
  for (std::size_t k = 0; k < spots.size(); ++k)
    is_on[k] += is_beyond[k] > 0 && is_inside[k] == 0;
  return is_on;
}

void check_points(const Case &run, const Mesh &mesh, const Lining &lining, const Drive &drive)
{
  const std::vector<Spot> spots = spots_of(run, mesh);
  const std::vector<double> is_silenced = find_silenced(spots, run, mesh, drive);
  Findings mute, deaf, damped_sources, damped_receivers;
  for (std::size_t k = 0; k < spots.size(); ++k)
  {
    const auto &[place, x, is_source] = spots[k];
    if (is_silenced[k] > 0)
      (is_source ? mute : deaf)
          .add(place, ": the point ", describe(x, mesh.dim),
               " lies on a dirichlet boundary, such as a free surface. ",
               is_source ? "There u is given, so a source sends out" : "There u = 0, so a receiver records",
               " nothing but the mesh's error. Move it into the mesh, to its true depth.");
    else if (lining.holds(x))
      (is_source ? damped_sources : damped_receivers)
          .add(place, ": the point ", describe(x, mesh.dim),
               " lies in the absorbing layer, which damps what it ", is_source ? "sends out" : "records",
               ". The layer lies inside the mesh, so enlarge the mesh, or move the point.");
  }
  for (const Findings *findings : {&mute, &deaf, &damped_sources, &damped_receivers})
    findings->warn();
}
} // namespace

void check_places(const Case &run, const Mesh &mesh, const Lining &lining, const Drive &drive)
{
  check_points(run, mesh, lining, drive);
  Findings damped;
  const auto check = [&](const std::string &place, const Strength &strength)
  {
    if (strength.in_layer > most_in_layer * strength.anywhere)
      damped.add(place, ": its value reaches into the absorbing layer, which damps and bends ",
                 "the wave that starts there. Let the value fall to 0 before the layer, or take ",
                 "the sides that it touches out of the layer.");
  };
  for_each_data(run.physics, drive,
                [&](const auto &data, const Strength &strength) { check(data.place, strength); });
  check(run.place("Initial values", "U"), drive.initial_u);
  check(run.place("Initial values", "V"), drive.initial_v);
  damped.warn();
}
} // namespace splitwave
