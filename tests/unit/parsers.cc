#include <splitwave/base/case_file.h>
#include <splitwave/base/errors.h>
#include <splitwave/base/formula.h>
#include <splitwave/base/table.h>

#include <gtest/gtest.h>

namespace splitwave
{
namespace
{
TEST(Table, IsTheSameInEveryUsualForm)
{
  for (const char *typed :
       {"0 1.5\n2 -3e0\n", "t,value\r\n0,1.5\r\n\r\n2,-3\r\n", "\xEF\xBB\xBF# t; s\n0;1.5;\n2;-3;",
        "\"time (s)\"\t\"value\"\r0\t1.5\r+2\t-3\r", "Wavelet 7\nn: 2\n  0 ,  1.5 % first\n\"2\",\"-3\"\n"})
    EXPECT_EQ(parse_table(typed, "f").values, (std::vector<double>{0, 1.5, 2, -3})) << typed;
}

TEST(Table, RefusesWhatItCouldMisread)
{
  for (const char *typed : {"0;1,5\n2;3,5\n", "0,1\t1,5\n0,2\t3,5\n", "0 1\n2\n", "0 1x\n2 3\n", "O 1\n2 3\n",
                            "0 1\nend\n2 3\n", "nan nan\n2 3\n", "0,,1\n2,,3\n", "t value\n",
                            "#DIV/0!,1\n2,3\n", "0,1\n#N/A,#N/A\n2,3\n", "about 0,1\n2,3\n"})
    EXPECT_THROW(parse_table(typed, "f"), InputError) << typed;
}

TEST(Table, ReadsWhatOlderProgramsPrint)
{
  using namespace std::string_literals;
  for (const std::string &typed :
       {"0.0D+00 0.15d1\n2.Q0 -.3D+01\n"s, "0.1-400 0.15+001\n0.2+001 -300.-002\n"s,
        "0.0E 00 0.15E 01\n2 -3\n"s, "0. 1.5\n0.2E+01-0.3E+01\n"s,
        "2\n0 1.5\n2 \xE2\x88\x92"
        "3 ! last\nEND\n"s,
        "0 1.5\r\n2 -3\r\n\x1A"s, "1*0 1.5\n2 -3 /\n\0\0"s})
    EXPECT_EQ(parse_table(typed, "f").values, (std::vector<double>{0, 1.5, 2, -3})) << typed;
  EXPECT_EQ(parse_table("0.25-103-0.5+101 2*7", "f").values,
            (std::vector<double>{0.25e-103, -0.5e101, 7, 7}));
  for (const char *typed : {"0 1.#INF\n", "0 -1.#IND\n", "0 1.#QNAN\n", "0 *****\n", "***** 1\n2 3\n",
                            "0 2020-101\n", "0 1.5-2\n", "0 1.0+999\n", "0 1D\n", "3\n0 1\n2 3\n"})
    EXPECT_THROW(parse_table(typed, "f"), InputError) << typed;
}

TEST(Table, WarnsOfAHeaderThatCouldBeARow)
{
  testing::internal::CaptureStderr();
  parse_table("missing,1\n2,3\n", "f");
  EXPECT_NE(testing::internal::GetCapturedStderr().find("'missing,1' is skipped"), std::string::npos);
}

TEST(Text, KeepsUtf8BesideLatin1)
{
  EXPECT_EQ(decode("größe \xF6 \xC3"), "größe ö Ã");
}

TEST(CaseFile, ReadsBackWhatItPrints)
{
  Section root;
  apply_setting(root, "Receivers/a/b #1, \"c\"/Position = x # y = z");
  const Section read = parse_case(print_case(root), "f");
  EXPECT_EQ(read.children.at(0).children.at(0).name, "a/b #1, \"c\"");
  EXPECT_EQ(read.children.at(0).children.at(0).entries.at(0).value, "x # y = z");
}

TEST(Formula, FollowsTheUsualNotation)
{
  for (const auto &[typed, value] :
       std::initializer_list<std::pair<const char *, double>>{{"-x^2", -4},
                                                              {"2^3^2", 512},
                                                              {"log(exp(y))", 3},
                                                              {"cos (pi)", -1},
                                                              {"if(x>=2 && t==5, z, 0)", 4},
                                                              {"x < 1 ? 7 : max(y, z)", 4}})
    EXPECT_NEAR(Formula(typed, "f")({2, 3, 4}, 5), value, 1e-14) << typed;
}

TEST(Formula, MeansWhatItSays)
{
  for (const auto &[typed, value] :
       std::initializer_list<std::pair<const char *, double>>{{"0.5 && 1", 1},
                                                              {"0 || -0.1", 1},
                                                              {"1e10 && x/4", 1},
                                                              {"1 || 1 && 0", 1},
                                                              {"0 < x < 1.5", 0},
                                                              {"5 > z >= y > x", 1},
                                                              {"1 < max(x, 0 < y < 2) <= 2 ? 7 : 8", 7},
                                                              {"(0 < x) < 1.5", 1},
                                                              {"trunc(-1.7)", -1},
                                                              {"round(1.7)", 2},
                                                              {"_pi - pi", 0},
                                                              {"log2(2^29)", 29},
                                                              {"asinh(-1e9) + asinh(1e9)", 0}})
    EXPECT_EQ(Formula(typed, "f")({2, 3, 4}), value) << typed;
}

TEST(Formula, WarnsOfWhatOtherLanguagesReadOtherwise)
{
  for (const auto &[typed, value, warns] :
       std::initializer_list<std::tuple<const char *, double, bool>>{{"int (1.7)", 2, true},
                                                                     {"x == y == 1", 1, true},
                                                                     {"rint(1.7)", 2, false},
                                                                     {"x < 1 && y < 1", 1, false}})
  {
    testing::internal::CaptureStderr();
    EXPECT_EQ(Formula(typed, "f")({}), value) << typed;
    EXPECT_EQ(!testing::internal::GetCapturedStderr().empty(), warns) << typed;
  }
}

TEST(Formula, RefusesWhatItCouldMisread)
{
  for (const char *typed : {"1,5", "x = 1", "2 x", "sin(", "w", "sqrt(-1)", "1/(x-x)"})
    EXPECT_THROW(Formula(typed, "f")({}), InputError) << typed;
}
} // namespace
} // namespace splitwave
