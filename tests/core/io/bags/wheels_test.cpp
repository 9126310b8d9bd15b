#include "core/io/bags/bag_log.h"
#include "tests/core/io/bags/bag_fixture.h"

namespace slamscope::test {
namespace {

class BagWheels : public BagFixture {
 protected:
  static inline const std::vector<std::string> corners = {"front_left", "front_right", "rear_left",
                                                          "rear_right"};

  /// A radius of 0.1 m, a track of 0.4 m and a wheelbase of 0.6 m.
  static void add_corner_frames(BagWriter& bag, double time) {
    for (const std::string& corner : corners)
      add_transform(
          bag, "/tf_static", time, "base_footprint", corner + "_wheel",
          placed({corner.starts_with("front") ? 0.3 : -0.3, corner.ends_with("left") ? 0.2 : -0.2, 0.1}));
  }
  /// Of those wheels, after this much travel in the robot's own axes.
  static std::vector<double> mecanum_angles(const Vector3& travel) {
    const double turn = 0.5 * travel.z();
    return {10 * (travel.x() - travel.y() - turn), 10 * (travel.x() + travel.y() + turn),
            10 * (travel.x() + travel.y() - turn), 10 * (travel.x() - travel.y() + turn)};
  }
};

TEST_F(BagWheels, ASkidSteerAveragesEachSideButForWheelsWithNoEncoder) {
  for (const double front : {1.0, 0.0}) {
    write([&](BagWriter& bag, double time, double t) {
      add_corner_frames(bag, time);
      add_joints(bag, time, corners, {front * 8 * t, front * 12 * t, 8 * t, 12 * t});
    });
    EXPECT_LT((end_of("") - arc_at(2)).norm(), 0.01) << front;
  }
}

TEST_F(BagWheels, MecanumWheelsStrafe) {
  write([](BagWriter& bag, double time, double t) {
    add_corner_frames(bag, time);
    add_joints(bag, time, corners, mecanum_angles({0, t, t}));
  });
  EXPECT_LT((end_of("") - Pose(std::cos(2) - 1, std::sin(2), 2)).norm(), 0.01);
  EXPECT_LT(end_of("", {{"import.drive", "differential"}}).head<2>().norm(), 1e-9);
}

TEST_F(BagWheels, AJointWhoseAxisPointsRightCountsBackwards) {
  write([](BagWriter& bag, double time, double t) {
    for (const auto& [name, left, angle] :
         {std::tuple{"left_wheel", 0.2, 8 * t}, {"right_wheel", -0.2, 12 * t}})
      add_transform(bag, "/tf", time, "base_footprint", name,
                    placed({0, left, 0.1}) * Eigen::AngleAxisd(angle, Vector3::UnitY()));
    add_wheels(bag, time, -12 * t, 8 * t);
  });
  EXPECT_LT((end_of("") - arc_at(2)).norm(), 0.01);
}

TEST_F(BagWheels, TheSizeOfATickIsAskedForOrFittedToOtherPoses) {
  const auto record = [&](bool has_poses) {
    write(
        [&](BagWriter& bag, double time, double t) {
          const Vector3 travel(std::min(t, 5.0), std::min(t, 5.0) / 2, std::max(t - 5, 0.0) / 2);
          std::vector<double> ticks = mecanum_angles(travel);
          for (double& count : ticks) count = std::round(count * 1000 / (2 * pi));
          add_joints(bag, time, corners, ticks);
          if (has_poses)
            bag.add("/robot/pose", "geometry_msgs/PoseStamped", time,
                    Wire(bag).header(time, "world").pose(in_space(travel)).bytes());
        },
        10);
  };
  const Pose end(5, 2.5, 2.5);
  record(false);
  EXPECT_THAT([&] { std::ignore = read(); },
              testing::ThrowsMessage<bags::UnknownWheelSize>(testing::HasSubstr(
                  "enter it (import.wheel_radius, import.wheel_ticks, import.track, import.wheelbase)")));
  EXPECT_LT((end_of("", {{"import.wheel_radius", "0.1"},
                         {"import.wheel_ticks", "1000"},
                         {"import.track", "0.4"},
                         {"import.wheelbase", "0.6"}}) -
             end)
                .norm(),
            0.01);
  record(true);
  EXPECT_LT((end_of("") - end).norm(), 0.02);
  EXPECT_HAS(notices(read()), "fitted to the poses of /robot/pose: a tick is 0.62");
}

}  // namespace
}  // namespace slamscope::test
