#include <splitwave/base/parameters.h>
#include <splitwave/physics/models.h>

#include <gtest/gtest.h>

namespace splitwave
{
namespace
{
TEST(Parameters, OfTheWholeSectionGiveWayToTheModels)
{
  const Section typed = parse_case("set Speed = 2\nset Colour = red", "f");
  Parameters parameters(&typed, "Materials/rock", "f", 2);
  parameters.declare({{"Density", "7", ""}, {"SPEED", "", ""}, {"Colour", "", ""}});
  const Coefficients found = parameters.create<AnyMaterial>("constant")->at_position({});

  EXPECT_EQ(found.kappa, 1);
  EXPECT_EQ(found.mass, 0.25);
  EXPECT_TRUE(parameters.declared_by_model("Density") && parameters.declared_by_model("SPEED"));
  EXPECT_FALSE(parameters.declared_by_model("Colour"));
  EXPECT_EQ(parameters.value("Colour"), "red");
  EXPECT_FALSE(parameters.fingerprint().contains("Materials/rock/SPEED"));
  EXPECT_TRUE(parameters.unused().empty());
}
} // namespace
} // namespace splitwave
