#include <splitwave/base/limits.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/output/receiver/interface.h>

#include "base/position_table.h"

namespace splitwave
{
class PointReceiver : public Receiver
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "Position", "",
            "Anywhere in the mesh. On a face or a vertex it takes the mean of the cells there.");
  }

  void initialize(const Parameters &parameters) override { position = parameters.position("Position"); }
  std::vector<Position> points() const override { return {position}; }

private:
  Position position{};
};

class LineReceiver : public Receiver
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "From", "", "The first point.");
    declare(prm, "To", "", "The last point.");
    prm.add_parameter("Count", count, "How many points.", Patterns::Integer(1, limits::receivers));
  }

  void initialize(const Parameters &parameters) override
  {
    from = parameters.position("From");
    to = parameters.position("To");
  }

  std::vector<Position> points() const override
  {
    std::vector<Position> line(count);
    for (int k = 0; k < count; ++k)
      line[k] = from + 1.0 * k / std::max(count - 1, 1) * (to - from);
    return line;
  }

private:
  Position from{};
  Position to{};
  int count = 2;
};

class TableReceiver : public Receiver
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(
        prm, "File", "",
        "A table as a spreadsheet saves it, with the columns `x`, `y`, in 3D `z`, and optionally `name`.");
  }

  void initialize(const Parameters &parameters) override
  {
    table = read_positions(parameters.input_file("File"), parameters.dimension(), limits::receivers);
  }

  std::vector<Position> points() const override { return table.positions; }
  std::vector<std::string> column_names() const override { return table.names; }
  std::vector<std::string> point_origins() const override { return table.origins; }

private:
  PositionTable table;
};

SPLITWAVE_REGISTER(Receiver, PointReceiver, "point", "One point, in the column NAME.");
SPLITWAVE_REGISTER(Receiver, LineReceiver, "line",
                   "Evenly spaced points, in the columns NAME_0, NAME_1 and so on.");
SPLITWAVE_REGISTER(Receiver, TableReceiver, "file",
                   "A point for each row of a table, in a column of the row's name, or else as for a line.");
} // namespace splitwave
