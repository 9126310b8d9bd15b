#include "core/io/log_reader.h"
#include "tests/core/io/bags/bag_fixture.h"

namespace slamscope::test {
namespace {

class BagClouds : public BagFixture {
 protected:
  /// How far the worst return of a log's first scan is from the room's walls. The robot is at the origin.
  static double worst_return(const Log& log) {
    Parameters suggested;
    suggested.apply(log.suggestions);
    const Pose sensor(suggested.number("sensor.offset"), suggested.number("sensor.offset_left"),
                      suggested.number("sensor.yaw"));
    const Scan& scan = *log.frames.at(0).scan;
    double worst = 0;
    for (std::size_t i = 0; i < scan.ranges.size(); ++i) {
      const Point place = to_world(sensor, scan.ranges[i] * direction((*scan.angles)[i]));
      worst = std::fmax(worst, std::abs((place.cwiseAbs() - Point(5, 4)).maxCoeff()));
    }
    return worst;
  }

  void record(const BagForm& form, const Eigen::Isometry3d& mount, const std::vector<Vector3>& points) {
    std::filesystem::remove(file_);
    BagWriter bag(file_, form);
    add_transform(bag, "/tf_static", drive_start, "base_footprint", "base_link", placed({0, 0, 0.3}));
    add_transform(bag, "/tf_static", drive_start, "base_link", "eye", placed({0, 0, -0.3}) * mount);
    for (const double time : {drive_start, drive_start + 1}) {
      add_odometry(bag, "/odom", time, {0, 0, 0});
      add_cloud(bag, time, "eye", cloud_data(points));
    }
  }
};

TEST_F(BagClouds, ATiltedLidarGivesTheWallsAndNotTheFloorInEveryContainer) {
  const Eigen::Isometry3d mount = placed({0.3, -0.1, 0.6}, 1, 0.1);
  const std::vector<Vector3> points = room_points(mount, 16, 360);
  for (const BagForm& form : all_bag_forms()) {
    record(form, mount, points);
    const Log log = read_recorded_log(file_);
    EXPECT_LT(worst_return(log), 0.06);
    const std::vector<float>& ranges = log.frames[0].scan->ranges;
    EXPECT_EQ(ranges.size(), 360U) << "a beam for each of the lidar's";
    EXPECT_LT(std::ranges::count_if(ranges, [](float range) { return std::isnan(range); }), 10);
  }
  EXPECT_GT(worst_return(read_recorded_log(file_, {{"import.min_height", "-0.1"}})), 1);
  EXPECT_HAS(notices(read_recorded_log(file_, {{"import.min_height", "3"}, {"import.max_height", "4"}})),
             "gives no scan");
}

TEST_F(BagClouds, ADepthCameraGivesAScanOfItsOwnView) {
  const Eigen::Isometry3d link = placed({0.2, 0, 0.5}, 0.5);
  const Eigen::Isometry3d optical = link * placed({0, 0, 0}, -pi / 2, -pi / 2);
  std::vector<Vector3> points = {Vector3::Zero(), Vector3::Constant(std::nan(""))};
  for (const Vector3& point : room_points(link, 5, 1440)) {
    if (std::abs(point.y()) < 0.57 * point.x()) points.push_back(optical.inverse() * link * point);
  }
  record({}, optical, points);
  const Log log = read_recorded_log(file_);
  EXPECT_LT(worst_return(log), 0.02);
  EXPECT_NEAR(suggested(log, "sensor.yaw"), 0.5, 1e-6);
  EXPECT_NEAR(log.frames[0].scan->angles->back(), radians(29.5), radians(0.6));
}

TEST_F(BagClouds, OneIsUsedBesideAScanOnlyWhenAskedFor) {
  write([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_scan(bag, time, {1, 2}, 0, 0.1F);
    add_cloud(bag, time, "base_link", cloud_data({{3, 0, 0.5}}));
  });
  EXPECT_THAT(stream_names(read()), testing::ElementsAre("scan"));
  EXPECT_THAT(read({{"import.topics", "scans=/points"}}).frames[0].scan->ranges, testing::ElementsAre(3));
}

}  // namespace
}  // namespace slamscope::test
