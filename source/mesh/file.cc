#include "script_text.h"

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/base/parameter_handler.h>
#include <splitwave/mesh/import.h>
#include <splitwave/mesh/interface.h>

#include <nlohmann/json.hpp>

namespace splitwave
{
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Group, number, name)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Labels, groups, members)

/// The first rank reads the whole mesh. The others wait for its verdict, so that all fail together.
class FileMesh : public MeshSource
{
public:
  void add_parameters(ParameterHandler &prm) override
  {
    declare(prm, "File", "", "A Gmsh mesh (MSH 2.2, 4.0 or 4.1), or a `.geo` script to mesh.");
    declare(prm, "Numbers", "", "Values for a script's `DefineConstant`s, as in `h: 0.01, gap: 1e-4`.");
    declare(prm, "Scale", "1", "Multiplies the coordinates, as 0.001 does for a drawing in mm.");
  }

  void initialize(const Parameters &parameters) override
  {
    script.file = parameters.input_file("File");
    scale = parameters.positive("Scale");
    is_script = !gmsh_files::is_mesh(script.file);
    if (is_script && std::filesystem::file_size(script.file) == 0)
      parameters.reject("File", "the file is empty. Export the mesh again.");
    if (is_script && folded(script.file.extension().string()) != ".geo")
      parameters.reject("File",
                        "this is not a Gmsh mesh, since it does not start with $MeshFormat. Convert it with "
                        "'meshio convert --output-format gmsh22 IN OUT.msh' or 'gmsh IN -save -o OUT.msh'. "
                        "A Gmsh script must end in .geo.");
    if (is_script)
      read_numbers(parameters);
    else if (parameters.has("Numbers"))
      log::warning(parameters.place("Numbers"), " is unused, since the file is a finished mesh.");
  }

  int dimension() override
  {
    return on_root(
        [&]
        {
          if (!is_script)
            return (mesh = import_scaled(gmsh_files::read(script.file))).dim;
          const int dim = gmsh_files::dimension(script);
          if (dim < 2)
            throw InputError("the script defines no surface or volume.");
          return dim;
        });
  }

  Mesh make(const Speed &) override
  {
    const nlohmann::json shared = on_root(
        [&]
        {
          if (is_script)
            mesh = import_scaled(gmsh_files::generate(script));
          return nlohmann::json{mesh.dim, mesh.regions, mesh.sides};
        });
    std::tie(mesh.dim, mesh.regions, mesh.sides) = shared.get<std::tuple<int, Labels, Labels>>();
    return std::move(mesh);
  }

private:
  Mesh import_scaled(gmsh_files::Contents contents) const
  {
    for (double &coordinate : contents.coordinates)
      coordinate *= scale;
    return import_mesh(contents, script.file);
  }

  void read_numbers(const Parameters &parameters)
  {
    const gmsh_files::ScriptText source(script.file);
    for (const std::string &setting : split(parameters.value("Numbers"), ','))
    {
      const std::vector<std::string> parts = split(setting, ':');
      const std::optional<double> value = parts.size() == 2 ? to_number(parts[1]) : std::nullopt;
      if (!value || parts[0].empty())
        parameters.reject("Numbers",
                          "write each as 'name: number', with a point in decimals and commas between.");
      check_takes_effect(parts[0], source, parameters);
      if (!script.numbers.emplace(parts[0], *value).second)
        parameters.reject("Numbers", quote(parts[0]), " is set twice.");
    }
  }

  static void check_takes_effect(const std::string &name, const gmsh_files::ScriptText &source,
                                 const Parameters &parameters)
  {
    if (source.overwrites(name))
      log::warning(parameters.place("Numbers"), ": the script sets ", quote(name),
                   " itself, which replaces this value. Write DefineConstant[ ", name, " = ... ]; there.");
    if (source.has_word(name) || !source.is_complete)
      return;
    std::string words = " " + source.files.front().source;
    std::replace_if(
        words.begin(), words.end(), [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
    if (words.find(" " + name + " ") == std::string::npos && words.find(" Include ") == std::string::npos)
      parameters.reject("Numbers", "the script never uses ", quote(name), '.');
    // Gmsh spells the variable h~{1} as h_1.
    if (!source.has_word("~"))
      log::warning(parameters.place("Numbers"), ": no statement of the script uses ", quote(name),
                   ", so this value has no effect.");
  }

  nlohmann::json on_root(const std::function<nlohmann::json()> &work) const
  {
    nlohmann::json outcome;
    try
    {
      outcome["result"] = parallel::is_root() ? work() : nullptr;
    }
    catch (const InputError &error)
    {
      outcome["error"] = error.what();
    }
    std::string bytes;
    nlohmann::json::to_cbor(outcome, bytes);
    outcome = nlohmann::json::from_cbor(parallel::broadcast(bytes));
    if (outcome.contains("error"))
      throw InputError(script.file.string(), ": ", outcome["error"].get<std::string>());
    return outcome["result"];
  }

  gmsh_files::Script script;
  bool is_script = false;
  double scale = 1;
  Mesh mesh;
};

SPLITWAVE_REGISTER(MeshSource, FileMesh, "file", "A mesh from Gmsh. The dimension comes from the mesh.");
} // namespace splitwave
