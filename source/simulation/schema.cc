#include <splitwave/simulation/schema.h>

#include <algorithm>
#include <set>

namespace splitwave
{
namespace
{
std::set<std::string> parameter_names(const SectionSchema &section)
{
  std::set<std::string> names;
  for (const Declaration &declaration : section.parameters)
    names.insert(declaration.name);
  for (const auto &[kind, selector] :
       {std::pair(section.kind, "Model"), {section.has_wavelet ? "Wavelet" : "", "Wavelet"}})
    for (const Model &model : models_of(kind))
    {
      names.insert(selector);
      for (const Declaration &declaration : declarations_of(model))
        names.insert(declaration.name);
    }
  return names;
}

bool knows(const std::set<std::string> &names, const std::string &typed)
{
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string &name) { return folded(name) == folded(typed); });
}

void check_entries(const Section &section, const std::string &path, const std::set<std::string> &valid)
{
  for (const Entry &entry : section.entries)
  {
    if (knows(valid, entry.name))
      continue;
    std::vector<std::string> homes;
    for (const SectionSchema &other : schema())
      if (knows(parameter_names(other), entry.name))
        homes.push_back(other.name.empty() ? "the top level" : other.name + (other.is_plural ? "/NAME" : ""));
    throw InputError(entry.origin, ": ", path.empty() ? "the top level" : path, " has no parameter ",
                     quote(entry.name), " (set to ", quote(entry.value), "). ",
                     homes.empty() ? suggestion(entry.name, {valid.begin(), valid.end()})
                                   : "It belongs in " + join(homes, " or ") + ".");
  }
}

void check_leaf(const Section &section, const std::string &path, const std::set<std::string> &valid)
{
  check_entries(section, path, valid);
  if (!section.children.empty())
    throw InputError(section.children.front().origin, ": ", path, " cannot hold the subsection ",
                     quote(section.children.front().name), ". Is an 'end' missing before it?");
}
} // namespace

const std::vector<SectionSchema> &schema()
{
  static const std::vector<SectionSchema> sections{
      {"",
       "Outside all subsections.",
       {{"Output directory", "",
         "Where the results go. `output/CASE` under the working directory, if left out."},
        {"Plugin libraries", "", "Shared libraries with further models, separated by commas."}}},
      {"Mesh", "The triangles or tetrahedra.", {}, "MeshSource", "file"},
      {"Discretization",
       "The discontinuous Galerkin space.",
       {{"Degree", "2", "Of the polynomials: 1 to 6 in 2D, and 1 to 4 in 3D."},
        {"Penalty", "auto",
         "`auto` is coercive on every mesh. A number is eta in sigma = eta gamma / diam F."}}},
      {"Materials",
       "NAME is a physical group's name or number, or `default` for all the rest. Every cell needs one.",
       {},
       "Material",
       "constant",
       true},
      {"Boundaries",
       "NAME is as for materials. A boundary without a model is homogeneous Neumann.",
       {},
       "Boundary",
       "dirichlet",
       true,
       true},
      {"Absorbing layer", "Lets waves leave the domain without a reflection.", {}, "AbsorbingLayer", "none"},
      {"Sources", "The terms of f, with names of your choice.", {}, "Source", "point", true, true},
      {"Receivers", "Where u is recorded, with names of your choice.", {}, "Receiver", "point", true},
      {"Initial values",
       "They are projected in L2.",
       {{"U", "0", "A formula for u."}, {"V", "0", "A formula for u_t."}}},
      {"Exact solution", "For `error_l2_u` in the summary.", {{"U", "", "A formula for u."}}},
      {"Time",
       "A run goes from 0 to `End` in equal steps.",
       {{"End", "", "The last time."},
        {"Step", "auto", "The longest step. `auto` takes a safe one that suits the mesh."}}},
      {"Integrator", "The method in time.", {}, "Integrator", "domain splitting"},
      {"Partition", "The subdomains. On a `forest` the default is `curve`.", {}, "Partition", "scotch"},
      {"Solver", "For the implicit integrators.", {}, "Solver", "auto"},
      {"Output",
       "What is written besides the summary, the traces and the energy.",
       {{"Snapshots", "1", "How many, evenly spaced, with the last at `End`. 0 for none."},
        {"SEG-Y", "false", "Whether to write the traces to `receivers.sgy` too."},
        {"SEG-Y interval", "auto",
         "Between its samples, in seconds. `auto` is the step, cut to whole microseconds."}}},
      {"Checkpoint",
       "A checkpoint is also written on SIGTERM and SIGINT.",
       {{"Steps", "0", "Steps between two; 0 for no such rule."},
        {"Minutes", "5", "Wall time between two; 0 for no such rule."}}}};
  return sections;
}

const SectionSchema &schema_of(const std::string &section)
{
  return *std::find_if(schema().begin(), schema().end(),
                       [&](const SectionSchema &known) { return known.name == section; });
}

void check_names(const Section &root)
{
  check_entries(root, "", parameter_names(schema_of("")));
  std::vector<std::string> names;
  for (const SectionSchema &known : schema())
    if (!known.name.empty())
      names.push_back(known.name);

  for (const Section &section : root.children)
  {
    const auto name =
        std::find_if(names.begin(), names.end(),
                     [&](const std::string &known) { return folded(known) == folded(section.name); });
    if (name == names.end())
      throw InputError(section.origin, ": there is no section ", quote(section.name), ". ",
                       suggestion(section.name, names));
    const std::set<std::string> valid = parameter_names(schema_of(*name));
    if (!schema_of(*name).is_plural)
    {
      check_leaf(section, *name, valid);
      continue;
    }
    check_entries(section, *name, {});
    for (const Section &instance : section.children)
      check_leaf(instance, *name + "/" + instance.name, valid);
  }
}
} // namespace splitwave
