// Seeded mutations of valid input must end in a result or an InputError. It runs under the sanitizers.
// SPLITWAVE_MUTATIONS sets how many each parser gets.

#include <splitwave/base/case_file.h>
#include <splitwave/base/errors.h>
#include <splitwave/base/formula.h>
#include <splitwave/base/grid_file.h>
#include <splitwave/base/log.h>
#include <splitwave/base/table.h>
#include <splitwave/mesh/import.h>
#include <splitwave/mesh/msh_header.h>
#include <splitwave/output/state_file.h>

#include "base/position_table.h"

#include <gtest/gtest.h>

#include <fstream>
#include <numeric>
#include <random>

namespace splitwave
{
namespace
{
const std::filesystem::path tests_folder = TESTS_FOLDER;

std::string mutated(std::string bytes, std::mt19937 &random)
{
  static const std::vector<std::string> tokens{"\n",
                                               "\r",
                                               " ",
                                               ",",
                                               ";",
                                               "=",
                                               "#",
                                               "\\",
                                               "\"",
                                               "(",
                                               ")",
                                               "-",
                                               "0",
                                               "9",
                                               "1e999",
                                               "nan",
                                               "99999999999",
                                               "end\n",
                                               "subsection a\n",
                                               "\xFF\xFE",
                                               "\xEF\xBB\xBF",
                                               {'\0'}};
  for (std::size_t n_changes = 1 + random() % 3; n_changes > 0 && !bytes.empty(); --n_changes)
  {
    const std::size_t at = random() % bytes.size(), length = 1 + random() % 12, kind = random() % 12;
    if (kind < 4)
      bytes[at] = static_cast<char>(kind < 2 ? random() : '0' + random() % 10);
    else if (kind < 8)
      bytes.insert(at, tokens[random() % tokens.size()]);
    else if (kind < 10)
      bytes.erase(at, length);
    else if (kind < 11)
      bytes.insert(at, bytes.substr(random() % bytes.size(), length));
    else
      bytes.resize(at);
  }
  return bytes;
}

/// `rarity` thins the mutations out for a slow parser.
void survives(const std::string &valid, const std::function<void(const std::string &)> &parse, int rarity = 1)
{
  ASSERT_NO_THROW(parse(valid));
  const char *asked = std::getenv("SPLITWAVE_MUTATIONS");
  int n_refused = 0;
  for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 2000) / rarity; ++seed)
  {
    std::mt19937 random(seed);
    try
    {
      parse(mutated(valid, random));
    }
    catch (const InputError &)
    {
      ++n_refused;
    }
    catch (const std::exception &error)
    {
      FAIL() << "seed " << seed << ": " << error.what();
    }
  }
  EXPECT_GT(n_refused, 0);
}

std::filesystem::path as_file(const std::string &bytes)
{
  std::filesystem::path file = "mutated.bin";
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string sample(const std::string &name)
{
  return read_bytes(tests_folder / name, 1 << 20);
}

TEST(Mutation, OfACase)
{
  survives(sample("reference/acoustics/disc-splitting.prm"),
           [](const std::string &bytes) { print_case(parse_case(bytes, "f")); });
}

TEST(Mutation, OfASetting)
{
  survives("Materials/glass/Kappa=1.5",
           [](const std::string &bytes)
           {
             Section root;
             apply_setting(root, bytes);
             suggestion(bytes, {"Kappa", "Speed"});
           });
}

TEST(Mutation, OfAFormula)
{
  survives("sin(6*t) * max(0, y)^3 + (0 < x <= 1 ? random(x, y) : 2)",
           [](const std::string &bytes) { Formula(bytes, "f")({1, 2, 3}, 4); });
}

TEST(Mutation, OfATable)
{
  survives("\"t\";\"value\"\n# note\n0;1.5\n\n0.1;-2D-3\n0.2-4.5-100\n2*3\n",
           [](const std::string &bytes) { parse_table(bytes, "f"); });
}

TEST(Mutation, OfAPositionTable)
{
  survives("Title;;\nname;X (m);y\n;m;m\n\"a;\"\"\nb\" ;1.234,5;-2\n;;\n# note\n#3;1 000;1,250\n",
           [](const std::string &bytes) { parse_positions(bytes, "f", 2, 100); });
}

TEST(Mutation, OfANumpyArray)
{
  const std::string header = "{'descr': '<f4', 'fortran_order': True, 'shape': (2, 3), }\n";
  survives(text("\x93NUMPY\x01", '\0', static_cast<char>(header.size()), '\0', header, std::string(24, 'A')),
           [](const std::string &bytes) { parse_npy(bytes, "f"); });
}

TEST(Mutation, OfASegyModel)
{
  std::string file(3600 + 2 * (240 + 12), '\0');
  file[3221] = 3; // samples
  file[3225] = 5; // IEEE floats
  survives(file.substr(3200, 400), [&](const std::string &header)
           { read_grid_file(as_file(file.substr(0, 3200) + header + file.substr(3600)), "segy"); });
}

TEST(Mutation, OfOtherGrids)
{
  const std::string marker("\x18\0\0\0", 4), floats(24, 'A');
  std::string trace(240, '\0');
  trace[114] = 6; // samples
  for (const std::string &valid :
       {text("ncols 3\nnrows 2\nxllcorner 0\nyllcenter 5\ncellsize 10\nNODATA_value -9\n1 2 3\n4 -9 6\n"),
        text("x,z,vp\n0,0,1\n0,5,2\n0,10,3\n2,0,4\n2,5,5\n2,10,6\n"),
        text("0 0 1\n0 5 2\n0 10 3\n2 0 4\n2 5 5\n2 10 6\n"),
        text("n1=3 d1=1 label1=z n2=2 d2=1 label2=\"x\" data_format=xdr_float in=stdin\n\f\f\4", floats),
        text(marker, floats, marker), trace + floats})
    survives(
        valid,
        [](const std::string &bytes)
        {
          const GridFile grid = read_grid(as_file(bytes), {.shape = {2, 3}});
          const std::size_t count =
              std::accumulate(grid.shape.begin(), grid.shape.end(), 1UL, std::multiplies());
          EXPECT_TRUE(grid.shape.empty() || count == grid.values.size()) << bytes;
        },
        4);
}

TEST(Mutation, OfAMeshHeader)
{
  survives(sample("meshes/square.msh"),
           [](const std::string &bytes) { check_msh(msh_body(bytes).value_or("")); });
}

TEST(Mutation, OfAMesh)
{
  log::set_quiet(true);
  survives(
      sample("meshes/square.msh"),
      [](const std::string &bytes) { import_mesh(gmsh_files::read(as_file(bytes)), "f"); }, 20);
}

/// Checksums cover every byte, so no change may go unnoticed.
void mutate_state(const std::string &valid)
{
  int n_damaged = 0;
  survives(
      valid,
      [&](const std::string &bytes)
      {
        const StateFile file(as_file(bytes));
        ASSERT_EQ(file.is_whole(), bytes == valid);
        n_damaged += bytes != valid ? 1 : 0;
        EXPECT_EQ(file.read_mesh().n_cells(), file.n_cells);
      },
      5);
  EXPECT_GT(n_damaged, 0) << "No mutation got past the header, to the checksums of the cells.";
}

TEST(Mutation, OfAState)
{
  mutate_state(sample("states/version-1/state.bin"));
  mutate_state(sample("states/version-2/state.bin"));
}
} // namespace
} // namespace splitwave
