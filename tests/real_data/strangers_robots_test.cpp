// Other people's robots, against the values that an independent decoder gives.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/io/log_reader.h"
#include "core/io/suggestions.h"
#include "core/metrics/summary.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

Log strangers_robot(const std::string& name, const Assignments& import = {}) {
  return read_recorded_log(test::real_data("robots/" + name), import);
}

auto has_notice(const std::string& pattern) {
  return testing::Field(&Log::notices, testing::Contains(testing::ContainsRegex(pattern)));
}

TEST(StrangersRobots, EachOnesQuirkIsReadAndTold) {
  REQUIRE_REAL_DATA("robots");
  const Log neato = strangers_robot("neato");
  EXPECT_EQ(neato.suggestions.at("sensor.offset"), "-0.1016");
  EXPECT_THAT(neato, has_notice("1764 are used, and 1 other"));
  EXPECT_THAT(strangers_robot("mouse_january").account.assumed,
              testing::Contains("The times are the header stamps for /odom, /scan."));
  EXPECT_THAT(strangers_robot("oko"), has_notice("8 of 1190"));
  EXPECT_THAT(strangers_robot("ackermann"), has_notice("the twist"));
  EXPECT_THAT(strangers_robot(
                  "hall/hall_exp1.csv",
                  {{"import.recipe_text",
                    "[recipe]\nversion = 1\n[a]\ntime = time\nv = \"encoder/vx\"\nomega = \"encoder/wz\""}}),
              has_notice("truncated"));
  EXPECT_THAT(strangers_robot("mecanum"),
              has_notice("a tick is 2.2[0-9]* mm of travel, or 6.[23][0-9]* mrad"));
}

TEST(StrangersRobots, TheTreeFinderMapsVictoriaParkFromItsRealLaser) {
  REQUIRE_REAL_DATA("victoria_park/victoria_park_ascii.zip");
  const Summary summary =
      summarize(*test::run_source(test::real_data("victoria_park/victoria_park_ascii.zip")));
  EXPECT_NEAR(summary.landmarks, 324, 20);
  EXPECT_LT(summary.gps_aligned_rmse.value(), 1.25);
}

}  // namespace
}  // namespace slamscope
