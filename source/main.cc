#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/kernels/simd.h>
#include <splitwave/output/compare.h>
#include <splitwave/simulation/case.h>
#include <splitwave/simulation/schema.h>
#include <splitwave/simulation/simulation.h>

#include <boost/program_options.hpp>

#include <csignal>
#include <iostream>

namespace
{
namespace po = boost::program_options;
using namespace splitwave;
using Words = std::vector<std::string>;

po::options_description describe_options()
{
  po::options_description options(
      "Usage: splitwave CASE.prm [OPTION]...\n"
      "       splitwave compare RUN_DIR REFERENCE_DIR\n\n"
      "Solves the acoustic wave equation. For several ranks, start it with mpirun.\n\n"
      "Options",
      100);
  po::options_description_easy_init add = options.add_options();
  add("output", po::value<std::string>()->value_name("DIR"), "where the results go");
  add("set", po::value<Words>()->value_name("PATH=VALUE"),
      "override or add a parameter, as in \"Time/Step=0.001\"");
  add("resume", "go on from the checkpoint, if there is one");
  add("overwrite", "discard an unfinished run's checkpoint");
  add("validate", "read the case and the mesh, print the plan and stop");
  add("quiet", "print only warnings and errors");
  add("simd", po::value<std::string>()->value_name("NAME"),
      "use this instruction set, not the machine's best");
  add("list-plugins", "list the models, with those of the case's libraries");
  add("parameter-reference", "print all parameters as Markdown");
  add("version", "print the version");
  add("help,h", "print this help");
  return options;
}

po::variables_map parse(int argc, char **argv)
{
  po::options_description options = describe_options();
  options.add_options()("word", po::value<Words>()->default_value({}, ""));
  po::variables_map given;
  try
  {
    // An abbreviation that works today would stop working once a similar option is added.
    po::store(po::command_line_parser(argc, argv)
                  .options(options)
                  .positional(po::positional_options_description().add("word", -1))
                  .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
                  .run(),
              given);
  }
  catch (const po::error &error)
  {
    throw InputError(error.what(), ". See splitwave --help.");
  }
  return given;
}

Section typed_case(const po::variables_map &given)
{
  const auto &words = given["word"].as<Words>();
  Section root = words.empty() ? Section() : read_case_file(words.front());
  for (const std::string &setting : given.contains("set") ? given["set"].as<Words>() : Words())
    apply_setting(root, setting);
  if (given.contains("output"))
    apply_setting(root, "Output directory=" + given["output"].as<std::string>());
  return root;
}

/// Returns what goes to standard output.
std::string execute(const po::variables_map &given)
{
  if (given.contains("help"))
    return text(describe_options());
  if (given.contains("version"))
    return "splitwave " SPLITWAVE_VERSION "\n";
  if (given.contains("list-plugins") || given.contains("parameter-reference"))
  {
    Case::load_plugins(typed_case(given));
    return given.contains("list-plugins") ? list_plugins() : parameter_reference();
  }

  log::set_quiet(given.contains("quiet"));
  if (given.contains("simd"))
    kernels::use_instruction_set(given["simd"].as<std::string>());
  const auto &words = given["word"].as<Words>();
  if (words.size() == 3 && words[0] == "compare")
    return compare_runs(words[1], words[2]) + "\n";
  if (words.size() != 1 || words[0] == "compare")
    throw InputError("Give one case file, or 'compare' and two output directories. See splitwave --help.");
  simulate(typed_case(given),
           {given.contains("resume"), given.contains("overwrite"), given.contains("validate")});
  return "";
}

int fail(const std::string &message, int status)
{
  parallel::report_failure("splitwave: " + message, status);
  return status;
}
} // namespace

int main(int argc, char **argv)
{
  std::signal(SIGXFSZ, SIG_IGN); // A limit on file sizes then is an error like a full disk, for MPI too.
  const parallel::Environment mpi;
  try
  {
    const std::string printed = execute(parse(argc, argv));
    std::cout << (parallel::is_root() ? printed : "");
    return 0;
  }
  catch (const Error &error)
  {
    return fail(error.what(), error.exit_status());
  }
  catch (const std::bad_alloc &)
  {
    return fail("Out of memory. Use fewer cells, a lower degree or more machines.", 1);
  }
  catch (const std::exception &error)
  {
    return fail(error.what(), 1);
  }
}
