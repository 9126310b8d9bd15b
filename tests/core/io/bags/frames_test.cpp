// Frames and their conventions: REP 103, 105 and 145, and tf.
#include "tests/core/io/bags/bag_fixture.h"

namespace slamscope::test {
namespace {

using BagFrames = BagFixture;

const Eigen::Isometry3d camera_mount = placed({0.3, 0.1, 0.5}, -pi / 2, -pi / 2);
const Vector3 tag_place(5, 2, 1);

TEST_F(BagFrames, APanningCameraIsWhereItWasAtEachMarkersOwnStamp) {
  const auto head = [](double t) { return placed({0, 0, 0}, 0.5 * t) * camera_mount; };
  write([&](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_transform(bag, "/tf", time, "base_link", "eye", head(t));
    if (t < 0.5) return;
    const double seen_at = t - 0.35;
    Wire wire(bag);
    wire.header(0, "").count(1).header(drive_start + seen_at, "eye").count(7);
    wire.pose(placed((placed({seen_at, 0, 0}) * head(seen_at)).inverse() * tag_place))
        .numbers(std::vector<double>(37));
    bag.add("/markers", "aruco_msgs/MarkerArray", time, wire.bytes());
  });
  EXPECT_LT((first_landmark() - tag_place.head<2>()).norm(), 0.01);
}

TEST_F(BagFrames, TagFramesMayHaveAnyName) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf_static", time, "base_link", "eye", camera_mount);
    add_odometry(bag, "/odom", time, {t, 0, 0});
    bag.add("/detections", "apriltag_msgs/AprilTagDetectionArray", time,
            Wire(bag).header(time, "eye").bytes(), "std_msgs/Header header");
    add_transform(bag, "/tf", time, "eye", "dock",
                  placed((placed({t, 0, 0}) * camera_mount).inverse() * tag_place));
  });
  EXPECT_LT((first_landmark() - tag_place.head<2>()).norm(), 1e-6);
  EXPECT_EQ(read().names.by_id.begin()->second, "dock");
}

TEST_F(BagFrames, OpticalPositionsUnderALinkFrameAreToldFromMarkersOnTheCeiling) {
  for (const bool is_optical : {true, false}) {
    write([&](BagWriter& bag, double time, double t) {
      const Eigen::Isometry3d link = placed(camera_mount.translation());
      add_transform(bag, "/tf_static", time, "base_link", "camera_link", link);
      add_odometry(bag, "/odom", time, {t, 0, 0});
      add_marker(bag, time, "camera_link", 7,
                 (placed({t, 0, 0}) * (is_optical ? camera_mount : link)).inverse() * Vector3(5, 2, 9));
    });
    EXPECT_LT((first_landmark() - Point(5, 2)).norm(), 1e-6);
    EXPECT_EQ(notices(read()).find("optical frame") != std::string::npos, is_optical);
  }
}

TEST_F(BagFrames, OdometryOfAFrameWithZDownTurnsTheRightWay) {
  const Eigen::Isometry3d frd = placed({0, 0, 0}, 0, pi);
  for (const bool has_transform : {true, false}) {
    write([&](BagWriter& bag, double time, double t) {
      if (has_transform) add_transform(bag, "/tf_static", time, "base_link", "base_link_frd", frd);
      add_odometry_of(bag, "/odom", time, "base_link_frd", in_space(arc_at(t)) * frd, {1, 0, 0, 0, 0, -1});
    });
    EXPECT_LT((end_of("") - arc_at(2)).norm(), 1e-6);
    EXPECT_LT((end_of("odometry=/odom:twist") - arc_at(2)).norm(), 0.1);
  }
}

TEST_F(BagFrames, ATwistIsInItsChildFrameWhateverItsPrefix) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf_static", time, "tb1/base_footprint", "tb1/base_link", placed({0.4, 0, 0.1}));
    add_transform(bag, "/tf_static", time, "tb1/base_link", "laser", placed({0.2, 0, 0}));
    add_odometry_of(bag, "/odom", time, "tb1/base_link", placed({t, 0, 0}), {1, 0, 0, 0, 0, 0});
    add_scan(bag, time, {1, 2}, 0, 0.1F);
  });
  EXPECT_NEAR(suggested(read({{"import.topics", "odometry=/odom:twist"}}), "sensor.offset"), 0.2, 1e-6);
}

TEST_F(BagFrames, EachRobotKeepsItsOwnSensorsAndFrames) {
  write([](BagWriter& bag, double time, double t) {
    for (const auto& [robot, ahead] : {std::pair<std::string, double>{"/alpha", 0.2}, {"/beta", -0.3}}) {
      add_transform(bag, robot + "/tf_static", time, "base_link", "laser", placed({ahead, 0, 0}));
      if (robot == "/alpha" || t > 0) add_odometry(bag, robot + "/odom", time, {t, 0, 0});
      if (robot == "/beta" || t > 0) add_scan(bag, time, {1, 2}, 0, 0.1F, 0, robot + "/scan");
    }
  });
  EXPECT_THAT(stream_names(read()), testing::ElementsAre("alpha_scan"));
  EXPECT_NEAR(suggested(read(), "sensor.offset"), 0.2, 1e-6);
  EXPECT_HAS(notices(read()), "2 robots, and this is the one in /alpha/");
  const Log other = read({{"import.topics", "odometry=/beta/odom"}});
  EXPECT_THAT(stream_names(other), testing::ElementsAre("beta_scan"));
  EXPECT_NEAR(suggested(other, "sensor.offset"), -0.3, 1e-6);
}

TEST_F(BagFrames, OneStrayTransformDoesNotCostTheMounting) {
  for (const char* stray : {"/tf", "/tf_static"}) {
    write([&](BagWriter& bag, double time, double t) {
      if (t == 0) add_transform(bag, stray, time, "base_link", "laser", placed({0, 0, 0}));
      add_transform(bag, "/tf", time + 0.01, "base_link", "laser", placed({-0.1, 0, 0}));
      add_odometry(bag, "/odom", time, {t, 0, 0});
      add_scan(bag, time, {1, 2}, 0, 0.1F);
    });
    EXPECT_NEAR(suggested(read(), "sensor.offset"), -0.1, 1e-6);
    EXPECT_HAS(notices(read()), "disagree on where laser is: 21 are used, and 1 other");
  }
}

TEST_F(BagFrames, AHeadingFromNorthAndClockwiseIsTurnedRound) {
  write([](BagWriter& bag, double time, double t) {
    add_transform(bag, "/tf_static", time, "base_link", "imu", placed({0, 0, 0}, 0, pi));
    add_odometry(bag, "/odom", time, arc_at(t));
    add_imu(bag, time, placed({0, 0, 0}, pi / 2 - t), {0, 0, -1});
  });
  EXPECT_NEAR(read({{"import.topics", "compass=/imu"}}).frames.back().compass.value(), 2, 1e-6);
}

TEST_F(BagFrames, AGyroIsReadByItsFramesNameAndNotWhereItSaysThatItHasNone) {
  const auto end_with_gyro = [&](const std::string& frame, const Vector3& rates, double mark) {
    write([&](BagWriter& bag, double time, double) {
      bag.add("/cmd_vel", "geometry_msgs/Twist", time, Wire(bag).numbers({1, 0, 0, 0, 0, 0.5}).bytes());
      Wire wire(bag);
      wire.header(time, frame)
          .numbers(std::vector<double>(13))
          .numbers({rates.x(), rates.y(), rates.z(), mark});
      bag.add("/imu", "sensor_msgs/Imu", time, wire.numbers(std::vector<double>(20)).bytes());
    });
    return end_of("").z();
  };
  EXPECT_NEAR(end_with_gyro("camera_gyro_optical_frame", {0, -1, 0}, 0), 2, 0.06);
  EXPECT_NEAR(end_with_gyro("imu", {0, 0, 9}, -1), 1, 1e-6);
  EXPECT_NEAR(end_with_gyro("imu", {0, 0, 0}, 0), 1, 1e-6);
}

}  // namespace
}  // namespace slamscope::test
