#include "core/parameters/parameters.h"

#include <set>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/math/angle.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

auto refuses(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

TEST(ParameterTable, EveryRowIsCompleteAndItsSliderLiesWithinItsRange) {
  std::set<std::string> names;
  for (const ParameterSpec& spec : parameter_table()) {
    SCOPED_TRACE(spec.name);
    EXPECT_TRUE(names.insert(spec.name).second);
    EXPECT_FALSE(spec.label.empty());
    EXPECT_TRUE(spec.help.ends_with('.'));
    EXPECT_LE(spec.valid.low, spec.slider.low);
    EXPECT_LE(spec.slider.high, spec.valid.high);
    EXPECT_TRUE(spec.scale == Scale::linear || spec.slider.low > 0);
  }
}

TEST(Parameters, AnglesTakeDegreesAndOtherUnitsDoNot) {
  Parameters parameters;
  parameters.set("sensor.fov", "90deg");
  EXPECT_DOUBLE_EQ(parameters.number("sensor.fov"), pi / 2);
  EXPECT_THAT([&] { parameters.set("sensor.max_range", "90deg"); }, refuses("sensor.max_range is \"90deg\""));
}

TEST(Parameters, BadValuesAreRefusedAndChangeNothing) {
  Parameters parameters;
  for (const char* value : {"-1", "nan", "inf", "", "1,5", "1 2", "0x10", "1e999"}) {
    EXPECT_THAT([&] { parameters.set("sensor.sigma_range", value); }, refuses("expected a number from 0"))
        << value;
  }
  EXPECT_THAT([&] { parameters.set("sim.seed", "1.5"); }, refuses("a whole number"));
  EXPECT_THAT([&] { parameters.set("filter.task", "slim"); }, refuses("one of slam, localization"));
  EXPECT_EQ(parameters, Parameters());
}

TEST(Parameters, AMistypedNameGetsTheNearestRealOne) {
  EXPECT_THAT([] { Parameters().set("sensor.sigma_rnage", "1"); },
              refuses("did you mean sensor.sigma_range?"));
  EXPECT_THAT([] { Parameters().set("max_range", "1"); }, refuses("did you mean sensor.max_range?"));
}

TEST(Parameters, TextReadsBackToTheSameBits) {
  Parameters first;
  first.set("start.theta", "33.3deg");
  Parameters second;
  second.apply(first.differences_from(second));
  EXPECT_EQ(second.number("start.theta"), radians(33.3));
}

TEST(ParameterText, ListsRoundTripAndNameTheirBadEntry) {
  const std::vector<std::vector<double>> rows = {{0.1, -2}, {1e-7, 100000}};
  EXPECT_EQ(parse_rows("list", format_rows(rows), 2, 2), rows);
  EXPECT_THAT([] { (void)parse_rows("list", "1 2; 3", 2, 2); }, refuses("list, entry 2"));
}

}  // namespace
}  // namespace slamscope
