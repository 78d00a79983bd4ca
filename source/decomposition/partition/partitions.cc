#include <splitwave/base/limits.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/decomposition/partition/interface.h>
#include <splitwave/mesh/geometry.h>

namespace splitwave
{
void BalancedPartition::add_parameters(ParameterHandler &prm)
{
  declare(prm, "Subdomains", "auto",
          "How many. `auto` sizes them for the cache, with at least one to a rank.");
}

void BalancedPartition::initialize(const Parameters &parameters)
{
  const std::optional<double> typed = parameters.positive_or_auto("Subdomains");
  if (typed && (*typed != std::floor(*typed) || *typed > limits::subdomains))
    parameters.reject("Subdomains", "expected 'auto' or a whole number up to the limit of ",
                      limits::subdomains, '.');
  n_subdomains = typed;
}

class CurvePartition : public BalancedPartition
{
public:
  std::vector<int> divide(const PartitionTask &task) const override
  {
    // Whole numbers add up exactly, so the cuts do not depend on the ranks.
    const auto whole = [](double work) { return std::round(16 * work); };
    double here = 0;
    for (const double work : task.work)
      here += whole(work);
    const double total = parallel::sum(here);
    double before = parallel::sum_before(here);
    std::vector<int> parts;
    for (const double work : task.work)
    {
      parts.push_back(
          std::min(task.n_parts - 1, static_cast<int>((before + whole(work) / 2) * task.n_parts / total)));
      before += whole(work);
    }
    return parts;
  }
};

class BoxPartition : public Partition
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Counts", "", "The boxes along each axis.");
  }

  void initialize(const Parameters &parameters) override
  {
    counts = parameters.counts("Counts", parameters.dimension());
    if (1.0 * counts[0] * counts[1] * counts[2] > limits::subdomains)
      parameters.reject("Counts", "that is past the limit of ", limits::subdomains, " subdomains.");
  }

  std::optional<int> count() const override { return counts[0] * counts[1] * counts[2]; }

  std::vector<int> divide(const PartitionTask &task) const override
  {
    const Mesh &mesh = task.mesh;
    std::vector<int> parts;
    for (const Cell &cell : mesh.cells)
    {
      const Position x = centre(cell, mesh.dim) - mesh.bounds.lower;
      int part = 0;
      for (int axis = 0; axis < mesh.dim; ++axis)
        part =
            part * counts[axis] +
            std::min(counts[axis] - 1, static_cast<int>(x[axis] / mesh.bounds.extent()[axis] * counts[axis]));
      parts.push_back(part);
    }
    return parts;
  }

private:
  std::array<int, 3> counts{};
};

SPLITWAVE_REGISTER(
    Partition, CurvePartition, "curve",
    "Pieces of equal work along a space-filling curve: p4est's on a `forest`, Hilbert's otherwise.");
SPLITWAVE_REGISTER(Partition, BoxPartition, "boxes",
                   "Equal boxes over the bounding box. A cell goes where its centre lies.");
} // namespace splitwave
