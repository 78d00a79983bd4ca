#pragma once

#include <splitwave/base/case_file.h>
#include <splitwave/base/errors.h>
#include <splitwave/base/formula.h>
#include <splitwave/base/plugin.h>

#include <map>
#include <memory>

namespace splitwave
{
/// A parameter as its plugin declares it.
struct Declaration
{
  std::string name; ///< With the plugin's own subsections in front, as in "Pores/Size".
  std::string default_value;
  std::string documentation;
  std::string pattern{}; ///< deal.II's description, such as "[Integer range 1...6 (inclusive)]".
  std::vector<std::string> subsections{};
  std::map<std::string, bool> aliases{}; ///< Its other names, and whether each is deprecated.
  bool is_required = false;
};

/// Those in 2D, and then those that it has in 3D alone.
std::vector<Declaration> declarations_of(const Model &model);

/// One section of a case. It configures plugins, and gives them their values with errors that name the place.
class Parameters
{
public:
  /// `typed` may be null for a section that the case leaves out. `path` is as in "Materials/glass".
  Parameters(const Section *typed, const std::string &path, const std::string &case_file, int dim);

  /// Takes the values of parameters that belong to no plugin.
  void declare(const std::vector<Declaration> &declarations);

  /// Fills in and initializes a plugin.
  void configure(Plugin &plugin);

  /// Makes and configures the model that the parameter `selector` names.
  template <class Kind>
  std::unique_ptr<Kind> create(const std::string &default_model, const std::string &selector = "Model")
  {
    return std::unique_ptr<Kind>(static_cast<Kind *>(create(Kind::kind, default_model, selector).release()));
  }

  int dimension() const { return dim; }

  /// Whether a model or wavelet that is already initialized has a parameter of this name, in any letter case.
  /// The value is then that model's, and a parameter of the whole section must count as left out.
  bool declared_by_model(const std::string &name) const;

  /// The value as typed, or the default.
  const std::string &value(const std::string &name) const;
  bool has(const std::string &name) const { return !value(name).empty(); }

  /// The value of a selection, in lower case.
  std::string choice(const std::string &name) const { return folded(value(name)); }

  bool truth(const std::string &name) const;

  /// `context` ends the message about the range.
  int whole(const std::string &name, int lowest, int highest, const std::string &context = "") const;

  double number(const std::string &name) const;
  double positive(const std::string &name) const;

  /// A positive number, or none for `auto`.
  std::optional<double> positive_or_auto(const std::string &name) const;

  std::vector<double> numbers(const std::string &name) const;

  /// One number for each axis.
  Position position(const std::string &name, int n_axes) const;
  Position position(const std::string &name) const { return position(name, dim); }

  /// One whole positive number for each axis; 1 for the third axis in 2D.
  std::array<int, 3> counts(const std::string &name, int n_axes) const;

  Formula formula(const std::string &name) const;

  /// An absolute path, from one relative to where it was typed.
  std::filesystem::path path(const std::string &name) const;
  std::vector<std::filesystem::path> paths(const std::string &name) const;

  /// As `path`, for a file that must exist and whose content is part of the problem.
  std::filesystem::path input_file(const std::string &name) const;

  /// "case.prm:12: Time/Step = 'abc'", to start a message with.
  std::string place(const std::string &name) const;

  /// "case.prm:10: Time".
  std::string place() const;

  template <class... Parts>
  [[noreturn]] void reject(const std::string &name, const Parts &...reason) const
  {
    throw InputError(place(name), ": ", reason...);
  }

  /// Every value that a plugin has taken, defaults included, with absolute paths.
  const std::vector<Entry> &used() const { return taken; }

  /// The same values, in the plugins' own subsections.
  Section used_section() const;

  /// The typed parameters that no plugin has taken, and their full names.
  std::vector<Entry> ignored() const;
  std::vector<std::string> unused() const;

  /// The values in a form that is equal for equal problems, by full name. Files count by their content.
  std::map<std::string, std::string> fingerprint() const;

  /// As `fingerprint`, with each parameter at its default.
  std::map<std::string, std::string> defaults() const;

private:
  std::unique_ptr<Plugin> create(const std::string &kind, const std::string &default_model,
                                 const std::string &selector);
  const Entry &take(const Declaration &declaration, const std::vector<Declaration> &siblings);
  void give_way_to(const std::vector<Declaration> &declarations);
  Entry &entry(const std::string &name) const;
  const std::string &required(const std::string &name) const;
  std::string full_name(const std::string &name) const;

  Section section;
  std::string section_path;
  int dim;
  mutable std::vector<Entry> taken;
  std::map<std::string, Declaration> declared;
  std::map<std::string, std::string> taken_as; ///< From a typed name to the declared one.
  std::vector<std::string> names_in_models;    ///< Folded, with the aliases.
  mutable std::map<std::string, std::uint64_t> input_checksums;
};
} // namespace splitwave
