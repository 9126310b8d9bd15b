// Other people's ROS recordings, against the values that their README gives.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/experiment/open_log.h"
#include "core/io/bags/bag_log.h"
#include "core/io/suggestions.h"
#include "core/math/pose.h"
#include "core/metrics/summary.h"
#include "core/parameters/text.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

std::filesystem::path real_bag(const std::string& name) { return test::real_data("bags/" + name); }

TEST(RealBags, GiveTheirCountsAndOdometryPoses) {
  REQUIRE_REAL_DATA("bags");
  struct Known {
    const char* name;
    const char* odometry;
    const char* contents;
    Pose first;
    Pose last;
  };
  for (const Known& bag : std::vector<Known>{
           {"girona", "664", "158 scans", {0.190819, -0.084814, 0.034128}, {0.223258, 0.006786, -3.020182}},
           {"husky", "3952", "989 GPS", {8.251563, -0.304893, -0.272833}, {-15.792890, -19.673142, 2.547610}},
           {"tags", "2299", "660 sightings of 6", {0, 0, 0.007654}, {0.033316, -0.103665, -2.988391}},
           {"gazebo",
            "484",
            "329 true poses",
            {-1.993333, -0.500004, -0.002967},
            {-0.742026, -0.504403, -0.003511}},
           {"olin", "920", "357 scans", {6.539615, -8.858385, 1.705494}, {8.138798, -14.681477, -1.018275}},
           {"tb3",
            "1254",
            "549 scans",
            {-0.642812, -0.569795, -1.842219},
            {-0.493487, -0.254816, 1.768862}}}) {
    const Log log = open_log(real_bag(bag.name), {{"import.messages", real_bag("msg")}});
    EXPECT_THAT(join(log.account.used, "\n"),
                testing::HasSubstr(std::string(bag.odometry) + " messages: the odometry"));
    EXPECT_THAT(log.account.used[0], testing::HasSubstr(bag.contents));
    const auto run =
        compute_run(test::experiment_of(log, {{"filter.task", "odometry"}, {"gyro.enabled", "false"}}));
    EXPECT_LT(
        pose_difference(between(run->frames[0].pose, run->last.pose), between(bag.first, bag.last)).norm(),
        1e-4)
        << bag.name;
  }
}

TEST(RealBags, EveryContainerIsRead) {
  REQUIRE_REAL_DATA("bags");
  for (const char* name : {"split_mcap", "split_sqlite3", "split_sqlite3/wbag_3.db3"}) {
    EXPECT_THAT([&] { std::ignore = open_log(real_bag("containers") / name); },
                testing::ThrowsMessage<bags::NoDriveInBag>(testing::HasSubstr("6074 messages")));
  }
  EXPECT_EQ(open_log(real_bag("containers/tf_example.bag")).frames.size(), 517U);
  EXPECT_THAT(open_log(real_bag("containers/demo.bag")).account.used[0], testing::HasSubstr("360 scans"));
}

TEST(RealBags, TagsAreMappedWithTheirBadSightingsLeftIn) {
  REQUIRE_REAL_DATA("bags");
  const Summary summary = summarize(*test::run_source(
      real_bag("tags"), {{"import.messages", real_bag("msg")}, {"import.map", real_bag("tags_map.csv")}}));
  EXPECT_EQ(summary.landmarks, 6);
  EXPECT_LT(summary.landmark_aligned_rmse.value(), 0.08);
}

TEST(RealBags, TheHuskyFollowsItsFixes) {
  REQUIRE_REAL_DATA("bags");
  const auto run = test::run_source(real_bag("husky"));
  EXPECT_GT(run->gyro.size(), 3900U);
  EXPECT_LT(summarize(*run).gps_aligned_rmse.value(), 1.0);
}

TEST(RealBags, WheelsAndFramesAgreeWithTheOdometryTopic) {
  REQUIRE_REAL_DATA("bags");
  const auto end = [](const char* topics) {
    return dead_reckon(open_log(real_bag("gazebo"), {{"import.topics", topics}})).back();
  };
  for (const char* topics : {"odometry=/tf", "odometry=/joint_states", "odometry=/odom:twist", "gyro=/imu"})
    EXPECT_LT(pose_difference(end(topics), end("")).norm(), 0.05) << topics;
  EXPECT_NEAR(parse_number(open_log(real_bag("olin")).suggestions.at("sensor.yaw")).value(), pi / 2, 1e-6);
}

}  // namespace
}  // namespace slamscope
