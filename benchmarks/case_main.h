#pragma once

#include <splitwave/base/log.h>
#include <splitwave/base/parallel.h>
#include <splitwave/simulation/layout.h>

#include <nlohmann/json.hpp>

#include <iostream>

namespace splitwave
{
/// The main function of `PROGRAM CASE.prm [PATH=VALUE]...`. It prints `measure(run, layout, space)`.
template <class Measure>
int measure_case(int argc, char **argv, const Measure &measure)
{
  const parallel::Environment mpi;
  log::set_quiet(true);
  try
  {
    const std::vector<std::string> words(argv, argv + argc);
    Section typed = read_case_file(words.at(1));
    for (std::size_t k = 2; k < words.size(); ++k)
      apply_setting(typed, words[k]);
    Case run(typed);
    Mesh mesh = run.mesh_source->make({});
    complete(mesh);
    run.physics.apply_to(mesh);
    const Layout layout = lay_out(run, mesh, false);
    const nlohmann::ordered_json found = measure(run, layout, Space(mesh, run.scheme));
    std::cout << found.dump(2) << '\n';
    return 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
} // namespace splitwave
