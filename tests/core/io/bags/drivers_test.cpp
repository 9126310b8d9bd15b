// What real drivers put in their messages, and when.
#include <cstdlib>

#include "tests/core/io/bags/bag_fixture.h"

namespace slamscope::test {
namespace {

using BagDrivers = BagFixture;

constexpr double degree_of_longitude = 76056;  // at 47° north [m]

void add_object(BagWriter& bag, double time, const std::string& type, const std::string& id,
                const Vector3& position) {
  Wire wire(bag);
  wire.header(time, "base_link").count(1).count(1).text("cone").pose(placed(position)).text(id);
  bag.add("/detections", "vision_msgs/" + type, time, wire.bytes(),
          "std_msgs/Header header\nDetection[] detections\n===\nMSG: vision_msgs/Detection\nResult[] "
          "results\nstring id\n"
          "===\nMSG: vision_msgs/Result\nstring class_id\ngeometry_msgs/Pose pose");
}

TEST_F(BagDrivers, AnObjectsIdNamesItAndNotItsClass) {
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_object(bag, time, "Detection3DArray", t < 1 ? "4" : "5", {2, t < 1 ? 1.0 : -1.0, 0});
  });
  EXPECT_EQ(read().frames.front().sightings.at(0).id, 4);
  EXPECT_EQ(read().frames.back().sightings.at(0).id, 5);
}

TEST_F(BagDrivers, BoxesInAnImageAreNoSightings) {
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_scan(bag, time, {1, 2}, 0, 0.1F);
    add_object(bag, time, "Detection2DArray", "4", {0, 0, 0});
  });
  EXPECT_THAT(stream_names(read()), testing::ElementsAre("scan"));
  EXPECT_NE(read({{"import.streams", "single"}}).frames[0].scan, nullptr);
}

TEST_F(BagDrivers, AReceiversVelocityIsNoOdometry) {
  write([](BagWriter& bag, double time, double t) {
    bag.add("/cmd_vel", "geometry_msgs/Twist", time, Wire(bag).numbers({1, 0, 0, 0, 0, 0}).bytes());
    add_fix(bag, time, 0, 47, 8 + t / degree_of_longitude);
    bag.add("/velocity", "geometry_msgs/TwistStamped", time,
            Wire(bag).header(time, "antenna").numbers({0, 1, 0, 0, 0, 0}).bytes());
  });
  EXPECT_LT((end_of("") - Pose(2, 0, 0)).norm(), 1e-6);
  EXPECT_HAS(join(read().account.ignored, "\n"), "east and north");
}

TEST_F(BagDrivers, FixesAreMovedIntoTheTruthsFrame) {
  for (const double heading : {0.0, 1.0}) {
    const Pose start(30, -7, heading);
    write([&](BagWriter& bag, double time, double t) {
      add_odometry(bag, "/odom", time, {t, 0, 0});
      add_odometry(bag, "/ground_truth", time, compose(start, {t, 0, 0}));
      add_fix(bag, time, 0, 47, 8 + t / degree_of_longitude);
    });
    EXPECT_LT((read().frames.back().gps.value() - to_world(start, {2, 0})).norm(), 0.01);
    EXPECT_HAS(notices(read()), "fitted to the true path");
  }
}

TEST_F(BagDrivers, CorruptPosesAreNamedAndLeftOutButAResetStays) {
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, t == 0.5 ? 1.9e32 : t == 1 || t == 1.1 ? -2.7e7 : 0, 0});
  });
  EXPECT_HAS(notices(read()), "3 of 21. They are the messages 6, 11, 12.");
  for (const Pose& pose : dead_reckon(read())) EXPECT_EQ(pose.y(), 0);
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t < 1 ? 100 + t : t, 0, 0});
  });
  EXPECT_EQ(read().frames.size(), 21U);
}

TEST_F(BagDrivers, OdometryWithNoPositionsDrivesByItsTwistAndHeadings) {
  write([](BagWriter& bag, double time, double t) { add_odometry(bag, "/odom", time, {0, 0, t}, {1, 0}); });
  EXPECT_LT((end_of("") - arc_at(2)).norm(), 0.1);
  EXPECT_HAS(notices(read()), "(the twist) are used");
}

double last_scan_time(const Log& log) {
  return std::find_if(log.frames.rbegin(), log.frames.rend(),
                      [](const Frame& frame) { return frame.scan != nullptr; })
      ->time;
}

TEST_F(BagDrivers, StampsOfAQueueThatGrowsAreKeptUnlessTheUserSaysOtherwise) {
  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_scan(bag, time + 2.5 + t, {1, 2}, 0, 0.1F, -2.5 - t);
  });
  EXPECT_NEAR(last_scan_time(read()), 2, 1e-5);
  EXPECT_NEAR(last_scan_time(read({{"import.clocks", "/scan=receive"}})), 6.5, 1e-5);
  EXPECT_NEAR(
      last_scan_time(read({{"import.recipe_text", "[recipe]\nversion = 1\n[clocks]\n/scan = receive"}})), 6.5,
      1e-5);
  EXPECT_HAS(refusal([&] { std::ignore = read({{"import.clocks", "/scam=header"}}); }), "no such topic");
  EXPECT_HAS(refusal([&] { std::ignore = read({{"import.clocks", "/scan=wall"}}); }), "chooses no clock");

  write([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0});
    add_scan(bag, time, {1, 2}, 0, 0.1F, 5);
  });
  EXPECT_NEAR(last_scan_time(read()), 2, 1e-5);
  EXPECT_NEAR(last_scan_time(read({{"import.clocks", "scan=header"}})), 7, 1e-5);
}

TEST_F(BagDrivers, ADropoutInABurstIsNoJumpOfTheClock) {
  write(
      [](BagWriter& bag, double time, double t) {
        const double late = t >= 5 && t < 25 ? (25 - t) * 0.999 : 0;
        if (t < 8 || t > 23) add_odometry(bag, "/odom", time + late, {t, 0, 0}, {0, 0}, -late);
      },
      30);
  EXPECT_HAS(join(read().account.assumed, "\n"), "header stamps for /odom");
  EXPECT_NEAR(read().frames.at(60).time, 6, 1e-5);
}

TEST_F(BagDrivers, AReceiveTimeOfZeroDoesNotReplaceAGoodStamp) {
  write([](BagWriter& bag, double, double t) {
    add_odometry(bag, "/odom", t == 0 ? 0 : 500 + t, {t, 0, 0}, {0, 0}, t == 0 ? 500 : 0);
  });
  EXPECT_EQ(read().frames.front().time, 500);
}

TEST_F(BagDrivers, DefinitionsAreFoundInANamedOrASourcedWorkspace) {
  write([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_beacon(bag, time, "", 2, 0);
  });
  const ScratchFolder home;
  for (const std::string package :
       {"catkin/src/robot/interfaces", "colcon/install/lab_msgs/share/lab_msgs"}) {
    home.write(package + "/package.xml", "<package>\n  <name>lab_msgs</name>\n</package>");
    home.write(package + "/msg/Beacons.msg", "Header header\nSeen[] seen\n");
    home.write(package + "/msg/Seen.msg", "string id\nfloat32 range\nfloat32 bearing\n");
  }
  for (const char* workspace : {"catkin", "colcon"})
    EXPECT_LT((first_landmark({{"import.messages", home / workspace}}) - Point(2, 0)).norm(), 1e-6);
  for (const auto& [variable, folder] :
       {std::pair{"AMENT_PREFIX_PATH", "colcon/install/lab_msgs"}, {"ROS_PACKAGE_PATH", "catkin/src"}}) {
    setenv(variable, ("/nowhere:" + (home / folder).string()).c_str(), 1);
    const Log log = read();
    unsetenv(variable);
    EXPECT_EQ(log.frames[0].sightings.size(), 1U) << variable;
    EXPECT_THAT(log.files, testing::Contains(testing::ResultOf(
                               [](const auto& file) { return file.filename(); }, "Seen.msg")));
  }
}

TEST_F(BagDrivers, ARecipeJoinsATopicForEachWheelByTime) {
  write([](BagWriter& bag, double time, double t) {
    bag.add("/left", "std_msgs/Float64", time, Wire(bag).put(100 * t).bytes());
    bag.add("/right", "std_msgs/Float64", time - 0.05, Wire(bag).put(100 * (t - 0.05)).bytes());
    if (t == 2) bag.add("/right", "std_msgs/Float64", time + 0.05, Wire(bag).put(205.0).bytes());
  });
  const std::string recipe =
      "[recipe]\nversion = 1\n[left]\ntopic = /left\ns_left = data [cm]\ntotals = yes\n"
      "[right]\ntopic = /right\ns_right = data [cm]\ntotals = yes\njoin = left";
  EXPECT_LT((end_of("", {{"import.recipe_text", recipe}}) - Pose(2, 0, 0)).norm(), 1e-4);
}

}  // namespace
}  // namespace slamscope::test
