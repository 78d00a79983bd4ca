#include "mesh/group_names.h"

#include <gtest/gtest.h>

namespace splitwave::gmsh_files
{
namespace
{
std::string body_with(const std::string &names)
{
  return "$EndMeshFormat\n$PhysicalNames\n" + names + "\n$EndPhysicalNames\n$Nodes\n";
}

TEST(GroupNames, AreTakenOutOfTheBody)
{
  std::string body = body_with("3\n1 7 \"sea bed\"\r\n 2 7 \"sea bed\" \n2 8 \" $rock\"");
  EXPECT_EQ(take_group_names(body),
            (GroupNames{{{1, 7}, "sea bed"}, {{2, 7}, "sea bed"}, {{2, 8}, " $rock"}}));
  EXPECT_EQ(body, "$EndMeshFormat\n$Nodes\n");
}

TEST(GroupNames, StayForGmshIfUnusual)
{
  for (const char *names :
       {"2\n2 1 \"a\"", "1\n2 1 \"a\"\n2 2 \"b\"", "1\n1 \"a\"", "1\n2 1 a", "1\n2 1 \"a", "many",
        "-1\n2 1 \"a\"", "1\n2 0 \"a\"", "2\n2 1 \"a\"\n2 2 \"a\"", "2\n2 1 \"a\"\n2 1 \"b\""})
  {
    std::string body = body_with(names);
    EXPECT_TRUE(take_group_names(body).empty()) << names;
    EXPECT_EQ(body, body_with(names));
  }
}
} // namespace
} // namespace splitwave::gmsh_files
