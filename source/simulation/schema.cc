#include <splitwave/simulation/schema.h>

#include "physics/losses/attenuation.h"

#include <algorithm>

namespace splitwave
{
namespace
{
std::vector<Declaration> with_attenuation(std::vector<Declaration> declarations)
{
  std::ranges::copy(Attenuation::declarations(), std::back_inserter(declarations));
  return declarations;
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
         "`auto` is coercive on every mesh. A number is eta in sigma = eta gamma / diam F."},
        {"Precision", "double",
         "Or `single`, which is up to twice as fast and leaves errors near 1e-5. It applies to the product "
         "with A, "
         "the absorbing layer and leapfrog's fields. Sums, the clock and the files stay double."}}},
      {"Materials",
       "NAME is a physical group's name or number, or `default` for all the rest. Every cell needs one.",
       with_attenuation(
           {{"Sampling", "centre",
             "A cell takes the material at its `centre`, or the `mean` of m and of the density. With `exact` "
             "the "
             "speed varies within it, and it takes the mean density. That lets large cells of a high degree "
             "follow a detailed model."}}),
       "Material", "constant", true},
      {"Boundaries",
       "NAME is as for materials. A side that no subsection names is homogeneous Neumann.",
       {},
       "Boundary",
       "dirichlet",
       true,
       true},
      {"Absorbing layer", "Lets waves leave the domain without a reflection.", {}, "AbsorbingLayer", "none"},
      {"Sources",
       "The terms of f, with names of your choice.",
       {{"Depth", "", "Puts each point this far below the top of the mesh, whatever its last coordinate."}},
       "Source",
       "point",
       true,
       true},
      {"Receivers",
       "Where u is recorded, with names of your choice.",
       {{"Depth", "", "Puts each point this far below the top of the mesh, whatever its last coordinate."},
        {"Follows source", "false",
         "Whether the horizontal coordinates count from the point source's, as a streamer's do."}},
       "Receiver",
       "point",
       true},
      {"Shots",
       "A [survey](surveys.md): each shot moves the case's point source, which then needs no `Position`.",
       {},
       "Shots",
       "none"},
      {"Initial values",
       "They are projected in L2.",
       {{"U", "0", "A formula for u."}, {"V", "0", "A formula for u_t."}}},
      {"Exact solution", "For `error_l2_u` in the summary.", {{"U", "", "A formula for u."}}},
      {"Time",
       "A run goes from 0 to `End` in equal steps.",
       {{"End", "", "The last time."},
        {"Step", "auto", "The longest step. `auto` takes a safe one that suits the mesh."},
        {"Dispersion", "keep",
         "Or `remove`, which takes the step's phase error out of the traces of a run from rest. See "
         "[accuracy](accuracy.md)."}}},
      {"Integrator", "The method in time.", {}, "Integrator", "domain splitting"},
      {"Partition", "The subdomains. On a `forest` the default is `curve`.", {}, "Partition", "scotch"},
      {"Solver", "For the implicit integrators.", {}, "Solver", "auto"},
      {"Output",
       "What is written besides the summary, the traces and the energy.",
       {{"Snapshots", "1", "How many, evenly spaced, with the last at `End`. 0 for none."},
        {"SEG-Y", "false", "Whether to write the traces to `receivers.sgy` too."},
        {"SEG-Y interval", "auto",
         "Between its samples, in seconds. `auto` is the step, cut to whole microseconds unless the "
         "traces need less."},
        {"WAV", "false",
         "Whether to write each receiver's [impulse response](sound.md) to `NAME.wav`, at 48 kHz."},
        {"Room acoustics", "false",
         "Whether to write T20, T30, EDT, C50, C80 and D50 by octave band to `acoustics.csv`."}}},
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
} // namespace splitwave
