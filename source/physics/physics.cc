#include <splitwave/physics/physics.h>

#include "physics/losses/loss_model.h"

#include <splitwave/base/errors.h>
#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/mesh/interface.h>

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
std::string name_of(const Group &group)
{
  return group.name.empty() ? text(group.number) : group.name;
}

std::string describe_label(const Labels &labels, int label)
{
  std::vector<std::string> names;
  for (const int group : labels.members[label])
    names.push_back(quote(name_of(labels.groups[group])));
  return names.empty() ? "no group" : join(names, " and ");
}

/// Finds the labels that the name of a subsection means.
class LabelIndex
{
public:
  explicit LabelIndex(const Labels &labels) : groups(labels.groups), labels_of_group(groups.size())
  {
    for (int group = 0; group < std::ssize(groups); ++group)
    {
      exact[collapsed(groups[group].name)].push_back(group);
      loose[folded(groups[group].name)].push_back(group);
      loose[text(groups[group].number)].push_back(group);
    }
    for (int label = 0; label < std::ssize(labels.members); ++label)
      for (const int group : labels.members[label])
        labels_of_group[group].push_back(label);
  }

  std::vector<int> find(const std::string &name, const std::string &place) const
  {
    std::vector<int> found;
    for (const int group : find_groups(name, place))
      found.insert(found.end(), labels_of_group[group].begin(), labels_of_group[group].end());
    return found;
  }

private:
  /// By their exact name, or else in another letter case or by their number.
  std::vector<int> find_groups(const std::string &name, const std::string &place) const
  {
    if (exact.contains(name))
      return exact.at(name);
    if (loose.contains(folded(name)))
      return loose.at(folded(name));
    if (folded(name) == "default")
      return {};
    std::vector<std::string> valid{"default"};
    std::ranges::transform(groups, std::back_inserter(valid), name_of);
    throw InputError(place, ": the mesh has no such group of this dimension. ", suggestion(name, valid));
  }

  const std::vector<Group> &groups;
  std::vector<std::vector<int>> labels_of_group;
  std::map<std::string, std::vector<int>> exact;
  std::map<std::string, std::vector<int>> loose;
};

/// For each label that is in use, its instance, or -1 if there is none and no default.
template <class Kind>
std::vector<int> match(const Labels &labels, const std::vector<double> &is_used,
                       const std::vector<Instance<Kind>> &instances)
{
  const LabelIndex index(labels);
  std::vector<int> chosen(labels.members.size(), -1);
  int fallback = -1;
  for (int k = 0; k < std::ssize(instances); ++k)
  {
    const Instance<Kind> &instance = instances[k];
    bool applies = folded(instance.name) == "default";
    fallback = applies ? k : fallback;
    for (const int label : index.find(instance.name, instance.place))
    {
      if (is_used[label] == 0)
        continue;
      if (chosen[label] >= 0 && instances[chosen[label]].settings != instance.settings)
        throw InputError(instance.place, " conflicts with ", quote(instances[chosen[label]].name),
                         ": they differ, but part of the mesh is in ", describe_label(labels, label),
                         ". Remove one, or separate the groups.");
      chosen[label] = k;
      applies = true;
    }
    if (!applies)
      throw InputError(instance.place, ": this group is empty or lies in the interior of the mesh, ",
                       "so its model would have no effect. Remove the subsection.");
  }
  std::replace(chosen.begin(), chosen.end(), -1, fallback);
  return chosen;
}

Coefficients checked(const Coefficients &value, const Instance<AnyMaterial> &material, const Position &x,
                     int dim)
{
  if (!(std::isnormal(value.kappa) && std::isnormal(value.mass) && value.kappa > 0 && value.mass > 0))
    throw InputError(material.place, " gives kappa = ", value.kappa, " and m = ", value.mass, " at ",
                     describe(x, dim), ". Both must be positive and finite.");
  return value;
}

/// Of m and of the density, over an even lattice of inner points.
Coefficients mean_in(const Cell &cell, const Instance<AnyMaterial> &material, int dim)
{
  const int steps = dim == 2 ? 7 : 4;
  double n_points = 0, densities_sum = 0, masses_sum = 0;
  for (int k = 0; k <= (dim == 3 ? steps : 0); ++k)
    for (int j = 0; j + k <= steps; ++j)
      for (int i = 0; i + j + k <= steps; ++i, ++n_points)
      {
        Barycentric lambda{1.0 * (steps - i - j - k), 1.0 * i, 1.0 * j, 1.0 * k};
        for (int corner = 0; corner <= dim; ++corner)
          lambda[corner] = (lambda[corner] + 1.0 / (dim + 1)) / (steps + 1);
        const Coefficients here = coefficients_at(material, point_at(cell, lambda), dim);
        densities_sum += 1 / here.kappa;
        masses_sum += here.mass;
      }
  return {n_points / densities_sum, masses_sum / n_points};
}
} // namespace

Coefficients coefficients_at(const Instance<AnyMaterial> &material, const Position &x, int dim)
{
  return checked(material.model->at_position(x), material, x, dim);
}

void Physics::apply_to(Mesh &mesh)
{
  apply_materials(mesh);
  apply_boundaries(mesh);
  layer->fit(mesh.bounds);
  if (losses)
    losses->apply_to(mesh, *this);
}

void Physics::apply_materials(Mesh &mesh)
{
  std::vector<double> is_used(mesh.regions.members.size());
  for (const Cell &cell : mesh.cells)
    is_used[cell.region] = 1;
  parallel::max_each(is_used);
  material_of_label = match(mesh.regions, is_used, materials);
  for (Cell &cell : mesh.cells)
  {
    const Position x = centre(cell, mesh.dim);
    if (material_of_label[cell.region] < 0)
      throw InputError(
          case_file, ": the cell at ", describe(x, mesh.dim), ", in ",
          describe_label(mesh.regions, cell.region),
          ", has no material. Give Materials a subsection for its group, or one named 'default'.");
    const Instance<AnyMaterial> &material = material_of(cell);
    Coefficients value = checked(material.model->in_cell(cell, mesh.dim), material, x, mesh.dim);
    if (material.sampling == Sampling::mean)
      value = mean_in(cell, material, mesh.dim);
    cell.kappa = value.kappa;
    cell.mass = value.mass;
  }
}

void Physics::apply_boundaries(Mesh &mesh)
{
  std::vector<double> is_used(mesh.sides.members.size());
  for (const Cell &cell : mesh.cells)
    for (const int label : cell.sides)
      if (label != interior)
        is_used[label] = 1;
  parallel::max_each(is_used);
  boundary_of_label = match(mesh.sides, is_used, boundaries);

  std::vector<std::string> without_model;
  for (int label = 0; label < std::ssize(is_used); ++label)
    if (is_used[label] > 0 && boundary_of_label[label] < 0)
      without_model.push_back(label == 0 ? "faces in no group" : describe_label(mesh.sides, label));
  if (!without_model.empty())
    log::info("Homogeneous Neumann boundaries, as they have no model: ", join(without_model), '.');

  for (Cell &cell : mesh.cells)
    for (int face = 0; face <= mesh.dim; ++face)
      if (const Instance<AnyBoundary> *boundary = boundary_on(cell, face))
        cell.is_dirichlet[face] = boundary->model->is_dirichlet();
}

const Instance<AnyBoundary> *Physics::boundary_on(const Cell &cell, int face) const
{
  const int label = cell.sides[face];
  return label == interior || boundary_of_label[label] < 0 ? nullptr : &boundaries[boundary_of_label[label]];
}

const Instance<AnyMaterial> &Physics::material_of(const Cell &cell) const
{
  return materials[material_of_label[cell.region]];
}

double Physics::typical_speed(const Cell &cell, int dim) const
{
  const Instance<AnyMaterial> &material = material_of(cell);
  return material.sampling == Sampling::exact ? material.model->at_position(centre(cell, dim)).speed()
                                              : std::sqrt(cell.kappa / cell.mass * mass_share(cell, *this));
}

bool Physics::samples_exactly() const
{
  return std::ranges::count(materials, Sampling::exact, &Instance<AnyMaterial>::sampling) > 0;
}

double Physics::box_speed(const Position &x) const
{
  if (box_material < 0)
    box_material = match({{box_region}, {{0}}}, {1}, materials).front();
  if (box_material < 0)
    throw InputError(case_file, ": the mesh has no material. Give Materials a subsection named 'default'.");
  return coefficients_at(materials[box_material], x, 3).speed();
}

double Physics::frequency() const
{
  double highest = 0;
  for (const Instance<AnyBoundary> &boundary : boundaries)
    highest = std::max(highest, boundary.wavelet->frequency());
  for (const Instance<AnySource> &source : sources)
    highest = std::max(highest, source.wavelet->frequency());
  return highest;
}
} // namespace splitwave
