#include "core/robot_fixes/robot_files.h"

#include <gmock/gmock.h>
#include <yaml-cpp/yaml.h>

#include "core/io/log_reader.h"
#include "core/models/mounting.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/robot_fixes/quoting.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/ros_robot.h"

namespace slamscope::test {
namespace {

class RobotFiles : public testing::Test {
 protected:
  /// For the recorded bag, as if these fixes had been found.
  std::vector<RobotFile> write(const Assignments& fixes, bool sure = true) {
    const Finding finding{"cause", "A title", "A text.", fixes, {}, sure};
    std::vector<RobotFile> files = robot_files(*run_source(source, fixes), {&finding, 1});
    write_robot_files(folder, files, {});
    return files;
  }

  static RosRobot robot_with(bool lidar) {
    int seed = 0;
    while (RosRobot(seed).has_lidar != lidar) ++seed;
    return RosRobot(seed);
  }

  ScratchFolder scratch;
  std::filesystem::path source = scratch / "drive.mcap";
  std::filesystem::path folder = scratch / "fixes";
};

TEST_F(RobotFiles, TheJointAboveACameraMovesAndKeepsItsHeightAndTilt) {
  RosRobot robot = robot_with(false);
  robot.record(source, 1, 2);
  const Eigen::Isometry3d before = robot.mast * robot.origin;
  write({{"sensor.offset", "0.4"}, {"sensor.offset_left", "-0.1"}, {"sensor.yaw", "0.3"}});
  robot.apply(folder);
  const Eigen::Isometry3d after = robot.mast * robot.origin;
  EXPECT_LT((after.translation() - Vector3(0.4, -0.1, before(2, 3))).norm(), 2e-4);
  EXPECT_LT((after.linear() - Eigen::AngleAxisd(0.3, Vector3::UnitZ()) * before.linear()).norm(), 3e-4);
  EXPECT_THAT(read_text(folder / "mounting.urdf"),
              testing::AllOf(testing::HasSubstr("was xyz="), testing::HasSubstr("cannot tell")));
  EXPECT_THAT(read_text(folder / "static_transforms.sh"),
              testing::HasSubstr("--frame-id mast --child-frame-id camera_link"));
}

TEST_F(RobotFiles, ADriftAngleTurnsTheSensorTheOtherWayAndAMirroredOneHangsUpsideDown) {
  RosRobot robot = robot_with(true);
  robot.record(source, 1, 2);
  write({{"sensor.offset", "0.5"},
         {"sensor.yaw", "0"},
         {"sensor.mirrored", "true"},
         {"motion.drift_angle", "0.1"}});
  robot.apply(folder);
  robot.record(source, 1, 2);
  const Parameters read = experiment_of(source).parameters;
  EXPECT_LT((sensor_mount(read) - Pose(0.5 * std::cos(0.1), -0.5 * std::sin(0.1), -0.1)).norm(), 3e-4);
  EXPECT_TRUE(read.flag("sensor.mirrored"));
}

TEST_F(RobotFiles, TheMultipliersGiveTheOdometryThatTheFixesGive) {
  RosRobot robot = robot_with(false);
  robot.record(source, 1, 20);
  const Assignments fixes = {
      {"motion.distance_scale", "0.9"}, {"motion.turn_scale", "1.1"}, {"motion.left_scale", "1.02"}};
  const Pose wanted = run_source(source, overlay(fixes, {{"gyro.enabled", "false"}}))->frames.back().odometry;
  write(fixes);
  robot.apply(folder);
  robot.record(source, 1, 20);
  EXPECT_LT((run_source(source, {{"gyro.enabled", "false"}})->frames.back().odometry - wanted).norm(), 0.02);
}

TEST_F(RobotFiles, TheNoiseIsThatOfTheWheelsAndOfTheGyro) {
  RosRobot robot = robot_with(false);
  robot.has_gyro = robot.publishes_truth = true;
  robot.record(source, 1, 200);
  write({});
  // Each wheel is off by 2% in each reading, at about 0.45 m/s, and an update of 0.25 m has about 11
  // readings.
  const YAML::Node alphas = YAML::LoadFile(folder / "amcl.yaml")["amcl"]["ros__parameters"];
  const double alpha2 = 4e-4 / 11 / std::pow(robot.wheel_separation, 2);
  EXPECT_NEAR(alphas["alpha2"].as<double>(), alpha2, 0.5 * alpha2);
  const YAML::Node covariances = YAML::LoadFile(folder / "covariances.yaml");
  EXPECT_NEAR(covariances["odometry"]["twist_covariance_diagonal"][0].as<double>(), 4e-5, 2e-5);
  EXPECT_NEAR(covariances["imu"]["angular_velocity_covariance"][8].as<double>(), 2.5e-5, 5e-6);
}

TEST_F(RobotFiles, OnlySureFindingsAreWrittenAndAnOldFixDoesNotStay) {
  robot_with(false).record(source, 1, 2);
  write({{"motion.turn_scale", "1.1"}});
  ASSERT_TRUE(exists(folder / "diff_drive_controller.yaml"));
  EXPECT_THAT(write({{"motion.turn_scale", "1.1"}}, false), testing::IsEmpty());
  EXPECT_TRUE(is_empty(folder));
}

TEST_F(RobotFiles, AFileOfTheUsersIsNeverReplaced) {
  robot_with(false).record(source, 1, 2);
  const auto own = scratch.write("fixes/diff_drive_controller.yaml", "mine");
  EXPECT_THROW(write({{"motion.turn_scale", "1.1"}}), InputError);
  write({{"sensor.delay", "0.2"}});
  EXPECT_EQ(read_text(own), "mine");
  EXPECT_THAT(read_text(folder / "to_do.txt"), testing::HasSubstr("add -0.2 s to the sensor's stamps"));
}

TEST_F(RobotFiles, ACarGetsItsSteeringOffsetAndAMapItsLandmarks) {
  source = scratch.write("car.csv",
                         "time,speed,steering,id,range,bearing,landmark_x,landmark_y\n0,1,0,,,,,\n1,1,0,1,2,"
                         "0,,\n,,,1,,,9,9\n,,,2,,,3,0\n,,,3,,,4,4\n");
  write({{"motion.steering_offset", "0.03"}, {"map.swap_ids", "1 2"}});
  EXPECT_THAT(read_text(folder / "steering.txt"), testing::HasSubstr("add -0.03 rad to each steering angle"));
  EXPECT_THAT(read_text(folder / "landmarks.csv"),
              testing::AllOf(testing::HasSubstr("\n1,3,0,9,9\n"), testing::HasSubstr("\n3,4,4,,\n")));
  EXPECT_EQ(read_map(folder / "landmarks.csv").landmarks.size(), 3U);
}

TEST_F(RobotFiles, NamesStayText) {
  RosRobot robot = robot_with(true);
  robot.link = "a\"/><b --> $(x) 'c' &";
  robot.record(source, 1, 2);
  write({{"sensor.yaw", "0.3"}});
  EXPECT_NO_THROW(robot.apply(folder));  // which finds the link by its name
  EXPECT_THAT(read_text(folder / "static_transforms.sh"),
              testing::HasSubstr(R"(--child-frame-id 'a"/><b --> $(x) '\''c'\'' &' &)"));
  for (const std::string name : {"no", "1_0", "a: b # c", "it's", "*x", "/odom", ""})
    EXPECT_EQ(YAML::Load("key: " + yaml_text(name))["key"].as<std::string>(), name);
  EXPECT_EQ(one_line("a\nb\xFF"), "a b\xEF\xBF\xBD");
  EXPECT_EQ(xml_comment("a--->"), "<!-- a- - -> -->");
}

TEST(RoundTrip, ARobotThatTakesItsFilesIsThenFoundSound) {
  for (const int seed : {1, 2}) {
    const auto trip = round_trip(seed);
    EXPECT_THAT(trip.before, testing::Not(testing::IsEmpty())) << seed;
    EXPECT_THAT(trip.after, testing::IsEmpty()) << seed << ": " << join(trip.robot.faults, ", ");
  }
}

}  // namespace
}  // namespace slamscope::test
