#include <splitwave/base/formula.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>

#include <muParser.h>

#include <bit>
#include <numbers>

namespace splitwave
{
namespace
{
/// Depends on its arguments alone, so that a random field is the same on any number of ranks.
double random_field(const double *arguments, int count)
{
  std::uint64_t seed = 0;
  for (int i = 0; i < count; ++i)
    seed = scramble(seed ^ std::bit_cast<std::uint64_t>(arguments[i]));
  return 2 * noise(seed) - 1;
}

/// The functions that deal.II's FunctionParser adds to muparser's, and `random`.
void define_functions(mu::Parser &parser)
{
  using Unary = double (*)(double);
  const std::initializer_list<std::pair<const char *, Unary>> functions{
      {"int", [](double x) { return std::round(x); }},   {"ceil", [](double x) { return std::ceil(x); }},
      {"floor", [](double x) { return std::floor(x); }}, {"cot", [](double x) { return 1 / std::tan(x); }},
      {"csc", [](double x) { return 1 / std::sin(x); }}, {"sec", [](double x) { return 1 / std::cos(x); }},
      {"log", [](double x) { return std::log(x); }},     {"erf", [](double x) { return std::erf(x); }},
      {"erfc", [](double x) { return std::erfc(x); }}};
  for (const auto &[name, function] : functions)
    parser.DefineFun(name, function);
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "if", +[](double test, double yes, double no) { return test != 0 ? yes : no; });
  parser.DefineFun("random", random_field);
  parser.DefineConst("pi", std::numbers::pi);
}

/// muparser wants a function's bracket right after its name.
std::string without_blanks_before_brackets(const std::string &expression)
{
  std::string result;
  for (const char letter : collapsed(expression))
    if (letter == '(' && result.ends_with(' '))
      result.back() = letter;
    else
      result += letter;
  return result;
}

/// muparser would read `x = 1` as an assignment, where a comparison was meant.
bool assigns(const std::string &expression)
{
  for (std::size_t i = 0; i < expression.size(); ++i)
    if (std::string_view("<>=!").find(expression[i]) != std::string_view::npos && expression[i + 1] == '=')
      ++i;
    else if (expression[i] == '=')
      return true;
  return false;
}
} // namespace

struct Formula::Parser
{
  mu::Parser expression;
  Position x{};
  double t = 0;
  bool uses_time = false;
  bool uses_space = false;
  std::string place;
};

Formula::Formula(const std::string &expression, const std::string &place) : parser(std::make_shared<Parser>())
{
  if (expression.size() > limits::formula_letters)
    throw InputError(place, ": a formula is limited to ", limits::formula_letters, " characters.");
  if (assigns(expression))
    throw InputError(place, ": a formula cannot assign. To compare, write '=='.");
  parser->place = place;
  mu::Parser &compiled = parser->expression;
  try
  {
    define_functions(compiled);
    compiled.DefineVar("x", parser->x.data());
    compiled.DefineVar("y", &parser->x[1]);
    compiled.DefineVar("z", &parser->x[2]);
    compiled.DefineVar("t", &parser->t);
    compiled.SetExpr(without_blanks_before_brackets(expression));
    compiled.Eval(); // Syntax errors show only now.
    if (compiled.GetNumResults() != 1)
      throw InputError(place, ": a comma splits this formula in two. Write decimals with a point.");
    const mu::varmap_type &used = compiled.GetUsedVar();
    parser->uses_time = used.contains("t");
    parser->uses_space = used.size() > used.count("t");
  }
  catch (const mu::ParserError &error)
  {
    const std::string &reason = error.GetMsg();
    throw InputError(place, ": the formula does not parse: ", reason, reason.ends_with('.') ? "" : ".",
                     " Formulas are in x, y, z, t and pi, with a point in decimals.");
  }
}

double Formula::operator()(const Position &x, double t) const
{
  if (!parser)
    return 0;
  parser->x = x;
  parser->t = t;
  const double value = parser->expression.Eval();
  if (!std::isfinite(value))
    throw InputError(parser->place, ": the formula gives ", std::isnan(value) ? "NaN" : "infinity", " at ",
                     describe(x, 3), ", t = ", t, ". It must be finite everywhere.");
  return value;
}

double Formula::positive(const Position &x) const
{
  const double value = (*this)(x);
  if (value <= 0)
    throw InputError(parser->place, ": the formula gives ", value, " at ", describe(x, 3),
                     ". It must be positive everywhere.");
  return value;
}

bool Formula::depends_on_time() const
{
  return parser && parser->uses_time;
}

bool Formula::depends_on_space() const
{
  return parser && parser->uses_space;
}
} // namespace splitwave
