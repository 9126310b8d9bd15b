#include "core/io/recipes/draft.h"
#include "tests/core/io/bags/bag_fixture.h"

namespace slamscope::test {
namespace {

using BagTopics = BagFixture;

TEST_F(BagTopics, EachKindOfOdometryDrivesTheSameArc) {
  write([](BagWriter& bag, double time, double t) {
    const Pose pose(std::sin(t), 1 - std::cos(t), t);
    add_odometry(bag, "/odometry/filtered", time, 2 * pose);
    add_odometry(bag, "/odom", time, pose, {1, t == 1 ? 130 : 1});
    add_odometry(bag, "/ground_truth", time, pose);
    add_transform(bag, "/tf", time, "odom", "base_footprint", placed({pose.x(), pose.y(), 0}, t));
    add_transform(bag, "/tf", time, "base_footprint", "left_wheel", placed({0, 0.2, 0.1}));
    add_transform(bag, "/tf", time, "base_footprint", "right_wheel", placed({0, -0.2, 0.1}));
    add_wheels(bag, time, wrap(12 * t), wrap(8 * t));
    if (t == 0)
      bag.add("/cmd_vel", "geometry_msgs/Twist", time, Wire(bag).numbers({1, 0, 0, 0, 0, 1}).bytes());
  });
  const Pose arc(std::sin(2), 1 - std::cos(2), 2);
  for (const char* topics :
       {"", "odometry=/odom:twist", "odometry=/tf", "odometry=joint_states", "odometry=/cmd_vel"})
    EXPECT_LT((end_of(topics) - arc).norm(), 0.1) << topics;
  EXPECT_NEAR(end_of("odometry=/joint_states", {{"import.wheel_radius", "0.05"}}).z(), 1, 1e-6);
  EXPECT_LT((read().frames.back().truth.value() - arc).norm(), 1e-9);
  EXPECT_HAS(notices(read({{"import.topics", "odometry=/odom:twist"}})), "1 spike");
  EXPECT_HAS(refusal([&] { std::ignore = end_of("odometry=/odon"); }), "these can: /odom, /tf");
  EXPECT_HAS(refusal([&] { std::ignore = end_of("odom"); }), "chooses no topic");
}

TEST_F(BagTopics, AGyroOnItsSideGivesTheTurnAndACompassTheHeading) {
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_imu(bag, time, placed({0, 0, 0}, 1 + t / 2, pi / 2), {0, 0.5, 0});
  });
  EXPECT_NEAR(end_of("").z(), 0, 1e-9);
  EXPECT_NEAR(read().gyro.at(5).rate, 0.5, 1e-9);
  EXPECT_LT(
      (end_of("gyro=/imu", {{"import.streams", "single"}}) - Pose(2 * std::sin(1), 2 - 2 * std::cos(1), 1))
          .norm(),
      0.06);
  const Log log = read({{"import.topics", "compass=/imu"}});
  EXPECT_NEAR(log.frames.back().compass.value() - suggested(log, "compass.offset"), 1, 1e-6);
}

TEST_F(BagTopics, AnUpsideDownLidarGetsItsMountAndEachFormOfNoReturn) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf_static", time, "base_link", "laser", placed({0.2, -0.1, 0.3}, pi / 2, pi));
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_scan(bag, time, {1, 0, std::nanf(""), std::numeric_limits<float>::infinity(), 11, 0.1F, 2}, 0.75F,
             -0.25F);
  });
  const Log log = read();
  EXPECT_NEAR(suggested(log, "sensor.offset"), 0.2, 1e-6);
  EXPECT_NEAR(suggested(log, "sensor.offset_left"), -0.1, 1e-6);
  EXPECT_NEAR(suggested(log, "sensor.yaw"), pi / 2, 1e-6);
  EXPECT_EQ(log.suggestions.at("sensor.mirrored"), "true");
  const Scan& scan = *log.frames[0].scan;
  EXPECT_EQ(scan.angles->front(), -0.75);
  EXPECT_EQ(scan.ranges.front(), 2);
  EXPECT_EQ(std::ranges::count_if(scan.ranges, [](float range) { return std::isnan(range); }), 5);
}

TEST_F(BagTopics, ACamerasTagsLandWhereTheyAreAsMessagesOrAsFrames) {
  const Eigen::Isometry3d optical = placed({0.3, 0.1, 0.5}, 0.4 - pi / 2, -pi / 2);
  write([&](BagWriter& bag, double time, double t) {
    const Vector3 seen = (placed({t, 0, 0}) * optical).inverse() * Vector3(5, 2, 1);
    add_transform(bag, "/tf_static", time, "base_link", "eye", optical);
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_marker(bag, time, "eye", 7, seen);
    add_transform(bag, "/tf", time, "eye", "tag36h11:7", placed(seen));
  });
  for (const char* topics : {"", "sightings=/tf"}) {
    EXPECT_LT((first_landmark({{"import.topics", topics}}) - Point(5, 2)).norm(), 1e-6) << topics;
    EXPECT_EQ(read({{"import.topics", topics}}).frames[0].sightings.at(0).id, 7);
  }
  EXPECT_NEAR(suggested(read(), "sensor.yaw"), 0.4, 1e-6);

  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_marker(bag, time, "eye", 7, {-2, 0.1, 5 - t});
  });
  EXPECT_LT((first_landmark() - Point(5, 2)).norm(), 1e-6);
  EXPECT_HAS(notices(read()), "read as a camera's");
}

TEST_F(BagTopics, AMessageWithNoDefinitionIsNamedAndAFolderSuppliesIt) {
  write([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_beacon(bag, time, "", 200, 0);
  });
  EXPECT_HAS(notices(read()), "lab_msgs/msg/Beacons.msg (import.messages)");
  const ScratchFolder definitions;
  definitions.write("lab_msgs/msg/Beacons.msg", "Header header\r\nSeen[] seen\r\n");
  definitions.write("lab_msgs/msg/Seen.msg", "string id\nfloat32 range_cm\nfloat32 angle_deg\n");
  for (const auto& place : {definitions.path(), definitions / "lab_msgs/"})
    EXPECT_LT((first_landmark({{"import.messages", place}}) - Point(2, 0)).norm(), 1e-6);
  definitions.write("lab_msgs/msg/Seen.msg", "string id\nfloat64 range\nfloat64 bearing\n");
  EXPECT_HAS(refusal([&] {
               std::ignore = read({{"import.messages", definitions.path()}});
             }),
             "that it was recorded with (import.messages)");
}

TEST_F(BagTopics, FieldsWithOtherNamesAreAssignedByARecipeWhichTheDialogWrites) {
  write([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_beacon(bag, time, replaced(replaced(beacon_definition, "range", "weite"), "bearing", "winkel"), 300,
               90);
  });
  EXPECT_TRUE(read().frames[0].sightings.empty());
  recipes::Draft draft = recipes::draft_for(file_, {}, {});
  ASSERT_THAT(draft.tables.at(0).header,
              testing::ElementsAre("time [s]", "header.frame_id", "seen.id", "seen.weite", "seen.winkel"));
  draft.tables[0].meanings = {"", "", "id", "range [cm]", "bearing [deg]"};
  EXPECT_LT((first_landmark({{"import.recipe_text", draft.text()}}) - Point(0, 3)).norm(), 1e-6);
  EXPECT_TRUE(recipes::draft_for(file_, {}, {}).adopt(draft.text()));
  folder_.write("lab.recipe", replaced(draft.text(), "weite", "wide"));
  EXPECT_HAS(refusal([&] { std::ignore = read(); }), "/beacons has no field \"seen.wide\"");
}

TEST_F(BagTopics, HeaderStampsAreUsedOnlyWhereTheyAreSane) {
  const auto scan_time = [&](double odometry_lead, const std::function<double(double)>& scan_lead) {
    write([&](BagWriter& bag, double time, double t) {
      add_odometry(bag, "/odom", time, {t, 0, 0}, {0, 0}, odometry_lead);
      if (t >= 1) add_scan(bag, time, {1, 2}, 0, 0.1F, scan_lead(time));
    });
    const Log log = read();
    return std::ranges::find_if(log.frames, [](const Frame& f) { return f.scan != nullptr; })->time -
           log.frames[0].time;
  };
  const double simulated = 5 - drive_start;
  EXPECT_NEAR(scan_time(0.8, [](double) { return 0.75; }), 0.95, 1e-5);
  EXPECT_HAS(join(read().account.assumed, "\n"), "header stamps for /odom, /scan");
  EXPECT_NEAR(scan_time(simulated, [&](double) { return simulated - 0.05; }), 0.95, 1e-5);
  EXPECT_NEAR(scan_time(0.8, [](double time) { return -time; }), 1, 1e-5);
  EXPECT_HAS(join(read().account.assumed, "\n"), "receive times for /scan");
  EXPECT_NEAR(scan_time(simulated, [](double) { return 0; }), 1, 1e-5);
  EXPECT_NEAR(scan_time(0, [](double) { return -3600; }), 1, 1e-5);
  EXPECT_HAS(notices(read()), "3600 s behind the odometry's clock");
  EXPECT_NEAR(scan_time(0, [](double time) { return time == drive_start + 1 ? -9e8 : -0.05; }), 0.95, 1e-5);
}

TEST_F(BagTopics, FixesGiveTheirSigmaAndAntennaAndThoseWithoutALockAreCounted) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf_static", time, "base_link", "antenna", placed({-0.4, 0, 1}));
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_fix(bag, time, t < 1 ? -1 : 0, 47 + t * 1e-5);
  });
  const Log log = read();
  EXPECT_NEAR(log.frames.back().gps.value().y(), 1.112, 0.001);
  EXPECT_NEAR(suggested(log, "gps.sigma"), 2 * std::sqrt(11), 0.01);
  EXPECT_EQ(suggested(log, "gps.offset"), -0.4);
  EXPECT_HAS(notices(log), "no fix are left out: 10 of 21");
}

}  // namespace
}  // namespace slamscope::test
