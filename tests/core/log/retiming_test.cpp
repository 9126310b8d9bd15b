#include "core/log/retiming.h"

#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/log/repeats.h"
#include "core/platform/input_error.h"
#include "tests/support/experiments.h"

namespace slamscope {
namespace {

/// Ten seconds of odometry with readings at random times, stamped `late`.
Log log_stamped(const Delays& late, unsigned seed) {
  std::mt19937 engine(seed);
  const auto moment = [&] {
    return 2 + static_cast<double>(engine() % 120) / 20;
  };  // half are odometry's stamps
  LogBuilder builder("test");
  for (int i = 0; i <= 100; ++i) builder.add_control(i / 10.0, {1.0 + i, 0.1, 0});
  const auto stamp = [](double time) { return std::round(time * 1e6) / 1e6; };
  for (int i = 0; i < 20; ++i) {
    builder.add_sighting(stamp(moment() + late.sensor), {{1.0 + i, 0, 0}, i});
    builder.add_gps(stamp(2 + 0.25 * i + late.gps), Point(i, 0));
    builder.add_truth(stamp(2 + 0.35 * i + late.truth), Pose(i, 0, 0));
    builder.add_compass(moment(), i);
  }
  Log log;
  log.control_kind = ControlKind::velocities;
  builder.finish(log);
  return log;
}

TEST(Retiming, GivesTheLogThatTheRightStampsWouldHave) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    const Delays late{(static_cast<int>(seed % 7) - 3) * 0.525, (static_cast<int>(seed % 5) - 2) * 0.013,
                      (static_cast<int>(seed % 3) - 1) * 1.1};
    const Log right = log_stamped({}, seed);
    const Log moved = retimed(log_stamped(late, seed), late, Outside::leave_out).log;
    ASSERT_EQ(moved.frames.size(), right.frames.size()) << "seed " << seed;
    for (std::size_t i = 0; i < right.frames.size(); ++i) {
      const Frame& a = moved.frames[i];
      const Frame& b = right.frames[i];
      ASSERT_NEAR(a.time, b.time, 1e-9);
      ASSERT_EQ(a.control->value, b.control->value);
      ASSERT_NEAR(a.control->share, b.control->share, 1e-9);
      ASSERT_EQ(a.sightings.size(), b.sightings.size());
      ASSERT_TRUE(a.gps == b.gps && a.truth == b.truth && a.compass == b.compass);
    }
  }
}

TEST(Retiming, ReadingsMovedOutsideTheDriveAreLeftOutWithANotice) {
  const auto run = compute_run(test::experiment_of(log_stamped({}, 1), {{"gps.delay", "3"}}));
  EXPECT_THAT(run->notices, testing::ElementsAre(testing::HasSubstr("puts 4 of 20 GPS fixes outside")));
  EXPECT_EQ(
      std::count_if(run->aids.begin(), run->aids.end(), [](const AidRecord& aid) { return aid.is_fix; }), 16);
}

TEST(Retiming, ADelayLongerThanTheLogIsRefusedWithItsCause) {
  const auto run_with = [](const char* delay) {
    (void)compute_run(test::experiment_of(log_stamped({}, 1), {{"sensor.delay", delay}}));
  };
  EXPECT_THAT([&] { run_with("-11"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("longer than the log (10 s)")));
}

TEST(Retiming, ALateTruthStillGivesTheRightStart) {
  const auto start_with = [](double late) {
    LogBuilder builder("test");
    for (int i = 0; i <= 20; ++i) builder.add_control(i, {1, 0, 0});
    for (int i = 0; i <= 15; ++i) builder.add_truth(i + late, Pose(5 + i, 1, 0));
    Log log;
    log.control_kind = ControlKind::velocities;
    builder.finish(log);
    suggest_start_from_truth(log);
    return test::experiment_of(log, {{"truth.delay", std::to_string(late)}}).parameters.number("start.x");
  };
  EXPECT_NEAR(start_with(2.5), 5, 1e-9);
}

TEST(Repeats, OnlyAnExactCopyOfTheReadingBeforeIsDropped) {
  const Sighting named{{1, 0, 0}, 1};
  const Sighting unnamed{{2, std::nan(""), 0}};
  Log log = test::scripted_log({{named, unnamed}, {named, unnamed}, {{{1.1, 0, 0}, 1}}, {named}});
  log.frames[0].gps = log.frames[2].gps = Point(1, 2);
  log.frames[3].gps = Point(1, 3);
  EXPECT_EQ(describe(drop_repeats(log)), "2 sightings and 1 GPS fixes");
  EXPECT_TRUE(log.frames[1].sightings.empty());
  EXPECT_EQ(log.frames[3].sightings.size(), 1);
  EXPECT_TRUE(log.frames[3].gps);
}

}  // namespace
}  // namespace slamscope
