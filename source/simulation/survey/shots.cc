#include "simulation/survey/shots.h"

#include "base/position_table.h"

#include <splitwave/base/parameter_handler.h>

#include <charconv>

namespace splitwave
{
namespace
{
class SomeShots : public Shots
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Ranks per shot", "auto",
            "`auto` is one, or as many as the model needs for its memory, or as there are to spare.");
  }

  void initialize(const Parameters &parameters) override
  {
    if (parameters.choice("Ranks per shot") != "auto")
      ranks_per_shot = parameters.whole("Ranks per shot", 1, 1'000'000);
  }
};

class ShotTable : public SomeShots
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "File", "", "A table as a spreadsheet saves it, with the columns `x`, `y` and in 3D `z`.");
    SomeShots::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    SomeShots::initialize(parameters);
    const PositionTable table = read_positions(parameters.input_file("File"), parameters.dimension(), limit);
    for (std::size_t k = 0; k < table.positions.size(); ++k)
      list.push_back({table.positions[k], text(table.origins[k], " (shot ", k + 1, ')')});
  }
};

class ShotLine : public SomeShots
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "From", "", "The first shot.");
    declare(prm, "To", "", "The last shot.");
    declare(prm, "Count", "2", "How many shots.");
    SomeShots::add_parameters(prm);
  }

  void initialize(const Parameters &parameters) override
  {
    SomeShots::initialize(parameters);
    const Position from = parameters.position("From"), to = parameters.position("To");
    const int count = parameters.whole("Count", 1, limit);
    for (int k = 0; k < count; ++k)
      list.push_back({from + 1.0 * k / std::max(count - 1, 1) * (to - from),
                      text(parameters.place(), " (shot ", k + 1, ')')});
  }
};

class Streamer : public Receiver
{
public:
  Streamer(std::unique_ptr<Receiver> offsets, const Instance<AnySource> &source, int dim)
      : offsets(std::move(offsets)), source(source), dim(dim)
  {
  }

  std::vector<Position> points() const override
  {
    Position shift = source.model->points().front().position;
    shift[dim - 1] = 0;
    std::vector<Position> shifted = offsets->points();
    for (Position &point : shifted)
      point = point + shift;
    return shifted;
  }

  std::vector<std::string> column_names() const override { return offsets->column_names(); }
  std::vector<std::string> point_origins() const override
  {
    std::vector<std::string> origins = offsets->point_origins();
    origins.resize(offsets->points().size());
    for (std::string &origin : origins)
      origin += (origin.empty() ? "following " : ", following ") + source.place;
    return origins;
  }

private:
  std::unique_ptr<Receiver> offsets;
  const Instance<AnySource> &source;
  int dim;
};
} // namespace

std::size_t find_moved_source(const Section &typed, const Parameters &shots)
{
  const std::vector<Section> none,
      &sources = typed.child("Sources") ? typed.child("Sources")->children : none;
  if (sources.size() == 1 && sources.front().entry("Position") != nullptr)
    return 0;
  std::vector<std::size_t> points, unplaced;
  for (std::size_t k = 0; k < sources.size(); ++k)
    if (const Entry *model = sources[k].entry("Model"); model == nullptr || folded(model->value) == "point")
    {
      points.push_back(k);
      if (sources[k].entry("Position") == nullptr)
        unplaced.push_back(k);
    }
  if (points.empty())
    shots.reject("Model", "each shot moves the case's point source, and there is none. Give Sources one.");
  if (points.size() > 1 && unplaced.size() != 1)
    shots.reject("Model", "each shot moves one point source, and the case has ", points.size(),
                 ". Give a Position to all but that one.");
  return points.size() == 1 ? points.front() : unplaced.front();
}

void place_source(Section &source, const Shot &shot, int dim)
{
  std::vector<std::string> coordinates;
  for (int axis = 0; axis < dim; ++axis)
  {
    std::array<char, 32> digits{};
    coordinates.emplace_back(digits.data(),
                             std::to_chars(digits.begin(), digits.end(), shot.position[axis]).ptr);
  }
  std::erase_if(source.entries, [](const Entry &entry) { return folded(entry.name) == "position"; });
  source.entries.push_back({"Position", join(coordinates, ", "), shot.origin, {}});
}

std::unique_ptr<Receiver> following_source(std::unique_ptr<Receiver> receiver,
                                           const Instance<AnySource> &source, int dim)
{
  return std::make_unique<Streamer>(std::move(receiver), source, dim);
}

SPLITWAVE_REGISTER(Shots, Shots, "none", "One run, with the sources where they are.");
SPLITWAVE_REGISTER(Shots, ShotTable, "file", "A shot for each row of a table.");
SPLITWAVE_REGISTER(Shots, ShotLine, "line", "Evenly spaced shots.");
} // namespace splitwave
