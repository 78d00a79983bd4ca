// Parameters as deal.II's users declare them, and names that Splitwave has too.

#include <splitwave/physics/source/interface.h>

#include <numeric>

using namespace splitwave;

/// A uniform force whose decimal digits show the values that have arrived.
template <int dim>
class Digits : public Source<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    prm.add_parameter("c_0", digits[0]);
    prm.declare_alias("c_0", "Old name", true);
    prm.add_parameter("k", digits[1]);
    prm.add_parameter("K", digits[2]);
    prm.enter_subsection("Pores");
    prm.add_parameter("Max. size in m/s", digits[3]);
    prm.enter_subsection("value");
    prm.add_parameter("value", digits[4]);
    prm.leave_subsection();
    prm.leave_subsection();
    prm.declare_entry("Even", "0", Patterns::Integer(), "", true);
    prm.add_action("Even",
                   [this](const std::string &typed)
                   {
                     digits[5] = std::stoi(typed);
                     AssertThrow(digits[5] % 2 == 0, dealii::ExcMessage("That is odd."));
                   });
    if (dim == 3)
      prm.add_parameter("Height", digits[6]);
    prm.add_parameter("Table", table, "A file that holds a digit.", Patterns::FileName());
  }

  void initialize(const Parameters &) override
  {
    if (!table.empty())
      digits[7] = std::stoi(read_bytes(table, 10));
  }

  double value(const Point<dim> &, double) const override
  {
    return std::accumulate(digits.rbegin(), digits.rend(), 0,
                           [](int sum, int next) { return 10 * sum + next; });
  }

private:
  std::array<int, 8> digits{};
  std::string table;
};

/// A uniform force, the sum of parameters that built-in wavelets have too.
template <int dim>
class Namesake : public Source<dim>
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    prm.add_parameter("Delay", delay);
    prm.add_parameter("Interval", interval);
  }

  double value(const Point<dim> &, double) const override { return delay + interval; }

private:
  double delay = 0;
  double interval = 0;
};

SPLITWAVE_REGISTER(Source, Digits, "digits", "Shows its parameters.");
SPLITWAVE_REGISTER(Source, Namesake, "formula", "Takes the place of a built-in model.");
