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

TEST(Formula, RefusesWhatItCouldMisread)
{
  for (const char *typed : {"1,5", "x = 1", "2 x", "sin(", "w", "sqrt(-1)", "1/(x-x)"})
    EXPECT_THROW(Formula(typed, "f")({}), InputError) << typed;
}
} // namespace
} // namespace splitwave
