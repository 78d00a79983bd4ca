#include <splitwave/base/formula.h>

#include <splitwave/base/errors.h>
#include <splitwave/base/hash.h>
#include <splitwave/base/limits.h>
#include <splitwave/base/log.h>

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

/// The functions that deal.II's FunctionParser adds to muparser's, those that muparser has inexactly, and
/// ours.
void define_functions(mu::Parser &parser)
{
  using Unary = double (*)(double);
  const std::initializer_list<std::pair<const char *, Unary>> functions{
      {"int", [](double x) { return std::round(x); }},   {"ceil", [](double x) { return std::ceil(x); }},
      {"floor", [](double x) { return std::floor(x); }}, {"cot", [](double x) { return 1 / std::tan(x); }},
      {"csc", [](double x) { return 1 / std::sin(x); }}, {"sec", [](double x) { return 1 / std::cos(x); }},
      {"log", [](double x) { return std::log(x); }},     {"erf", [](double x) { return std::erf(x); }},
      {"erfc", [](double x) { return std::erfc(x); }},   {"round", [](double x) { return std::round(x); }},
      {"trunc", [](double x) { return std::trunc(x); }}, {"log2", [](double x) { return std::log2(x); }},
      {"asinh", [](double x) { return std::asinh(x); }}, {"acosh", [](double x) { return std::acosh(x); }},
      {"atanh", [](double x) { return std::atanh(x); }}};
  for (const auto &[name, function] : functions)
    parser.DefineFun(name, function);
  parser.DefineFun("pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun("if", +[](double test, double yes, double no) { return test != 0 ? yes : no; });
  parser.DefineFun("random", random_field);
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("_pi", std::numbers::pi); // muparser's has 13 digits.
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

/// muparser would read `a < x < b` as `(a < x) < b`. This makes it `a < x && x < b`.
std::string with_chains_written_out(const std::string &expression, const std::string &place)
{
  struct Comparison
  {
    std::size_t end = 0; ///< In the result. Zero if the clause has none yet.
    bool is_order = false;
  };
  std::vector<Comparison> latest(1); // One for each open bracket.
  std::string result;
  for (std::size_t i = 0; i < expression.size(); ++i)
  {
    std::string token(1, expression[i]);
    const auto is_among = [&](std::string_view letters)
    { return letters.find(token[0]) != std::string_view::npos; };
    if (is_among("("))
      latest.emplace_back();
    else if (is_among(")") && latest.size() > 1)
      latest.pop_back();
    else if (is_among("&|?:,"))
      latest.back() = {};
    else if (is_among("<>=!"))
    {
      if (expression[i + 1] == '=')
        token += expression[++i];
      if (latest.back().is_order && is_among("<>"))
        result += "&&" + result.substr(latest.back().end);
      else if (latest.back().end > 0)
        log::warning(place, ": the result of one comparison is compared again, from left to right. ",
                     "Join them with &&, or write brackets.");
      latest.back() = {result.size() + token.size(), is_among("<>")};
    }
    result += token;
    if (result.size() > 2 * limits::formula_letters)
      throw InputError(place, ": its chains of comparisons are too long. Join them with &&.");
  }
  return result;
}

/// Most languages give `int` another meaning, but cases may rely on this one.
void warn_of_int(const std::string &expression, const std::string &place)
{
  for (std::size_t at = expression.find("int("); at != std::string::npos;
       at = expression.find("int(", at + 1))
    if (at == 0 || expression[at - 1] != 'r')
      return log::warning(place,
                          ": int rounds to the nearest whole number, as in deal.II. Write round for that, ",
                          "or trunc to cut the fraction off as C and Python do.");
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
    const std::string typed = without_blanks_before_brackets(expression);
    compiled.SetExpr(typed);
    compiled.Eval(); // Syntax errors show only now.
    warn_of_int(typed, place);

    // The optimizer cuts constants beside && and || to integers, so that 0.5 would be false.
    const std::string meant = with_chains_written_out(typed, place);
    compiled.EnableOptimizer(meant.find_first_of("&|") == std::string::npos);
    compiled.SetExpr(meant);
    compiled.Eval();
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
