#include "tests/bag_support/ros_messages.h"

#include <array>
#include <cmath>
#include <utility>

#include "core/math/angle.h"
#include "core/math/pose.h"

namespace slamscope::test {

Wire& Wire::numbers(const std::vector<double>& values) {
  for (const double value : values) put(value);
  return *this;
}

Wire& Wire::text(const std::string& text) {
  count(text.size() + (is_cdr_ ? 1 : 0));
  bytes_.append(text).append(is_cdr_ ? 1 : 0, '\0');
  return *this;
}

Wire& Wire::header(double stamp, const std::string& frame) {
  const std::int64_t micros = std::llround(stamp * 1e6);
  if (!is_cdr_) count(0);
  return count(micros / 1'000'000).count(micros % 1'000'000 * 1000).text(frame);
}

Wire& Wire::pose(const Eigen::Isometry3d& pose) {
  const Eigen::Quaterniond q(pose.linear());
  return numbers({pose(0, 3), pose(1, 3), pose(2, 3), q.x(), q.y(), q.z(), q.w()});
}

Eigen::Isometry3d placed(const Vector3& position, double yaw, double roll) {
  return Eigen::Translation3d(position) * Eigen::AngleAxisd(yaw, Vector3::UnitZ()) *
         Eigen::AngleAxisd(roll, Vector3::UnitX());
}

void add_odometry(BagWriter& bag, const std::string& topic, double time, const Pose& pose,
                  const Point& speeds, double lead) {
  const std::vector<double> covariance(36);
  Wire wire(bag);
  wire.header(time + lead, "odom")
      .text("base_link")
      .pose(placed({pose.x(), pose.y(), 0}, pose.z()))
      .numbers(covariance);
  bag.add(topic, "nav_msgs/Odometry", time,
          wire.numbers({speeds.x(), 0, 0, 0, 0, speeds.y()}).numbers(covariance).bytes());
}

void add_scan(BagWriter& bag, double time, const std::vector<float>& ranges, float first, float step,
              double lead, const std::string& topic, const std::string& frame) {
  Wire wire(bag);
  wire.header(time + lead, frame)
      .put(first)
      .put(0.0F)
      .put(step)
      .put(0.0F)
      .put(0.1F)
      .put(0.2F)
      .put(10.0F)
      .count(ranges.size());
  for (const float range : ranges) wire.put(range);
  bag.add(topic, "sensor_msgs/LaserScan", time, wire.count(0).bytes());
}

void add_transform(BagWriter& bag, const std::string& topic, double time, const std::string& parent,
                   const std::string& child, const Eigen::Isometry3d& pose) {
  bag.add(topic, "tf2_msgs/TFMessage", time,
          Wire(bag).count(1).header(time, parent).text(child).pose(pose).bytes());
}

void add_imu(BagWriter& bag, double time, const Eigen::Isometry3d& attitude, const Vector3& rates) {
  const std::vector<double> covariance(9);
  const Eigen::Quaterniond q(attitude.linear());
  const Vector3 up = 9.8 * attitude.linear().row(2);
  Wire wire(bag);
  wire.header(time, "imu").numbers({q.x(), q.y(), q.z(), q.w()}).numbers(covariance);
  wire.numbers({rates.x(), rates.y(), rates.z()})
      .numbers(covariance)
      .numbers({up.x(), up.y(), up.z()})
      .numbers(covariance);
  bag.add("/imu", "sensor_msgs/Imu", time, wire.bytes());
}

void add_fix(BagWriter& bag, double time, std::int8_t status, double latitude, double longitude,
             double variance) {
  Wire wire(bag);
  wire.header(time, "antenna")
      .put(status)
      .put<std::uint16_t>(1)
      .numbers({latitude, longitude, 0, variance, 0, 0, 0, variance, 0, 0, 0, 9});
  bag.add("/fix", "sensor_msgs/NavSatFix", time, wire.put<std::uint8_t>(2).bytes());
}

void add_wheels(BagWriter& bag, double time, double right, double left) {
  Wire wire(bag);
  wire.header(time, "").count(3).text("left_wheel_joint").text("elbow").text("right_wheel_joint");
  bag.add("/joint_states", "sensor_msgs/JointState", time,
          wire.count(3).numbers({left, 9, right}).count(0).count(0).bytes());
}

void add_marker(BagWriter& bag, double time, const std::string& frame, std::int64_t id,
                const Vector3& position) {
  bag.add("/aruco_markers", "ros2_aruco_interfaces/ArucoMarkers", time,
          Wire(bag).header(time, frame).count(1).put(id).count(1).pose(placed(position)).bytes());
}

void add_odometry_of(BagWriter& bag, const std::string& topic, double time, const std::string& child,
                     const Eigen::Isometry3d& pose, const std::vector<double>& speeds) {
  const std::vector<double> covariance(36);
  bag.add(topic, "nav_msgs/Odometry", time,
          Wire(bag)
              .header(time, "odom")
              .text(child)
              .pose(pose)
              .numbers(covariance)
              .numbers(speeds)
              .numbers(covariance)
              .bytes());
}

void add_joints(BagWriter& bag, double time, const std::vector<std::string>& names,
                const std::vector<double>& angles) {
  Wire wire(bag);
  wire.header(time, "").count(names.size());
  for (const std::string& name : names) wire.text(name);
  bag.add("/joint_states", "sensor_msgs/JointState", time,
          wire.count(angles.size()).numbers(angles).count(0).count(0).bytes());
}

std::string cloud_data(const std::vector<Vector3>& points) {
  std::string data;
  for (const Vector3& point : points) {
    for (const double value : {1.0, point.x(), point.y(), point.z()}) data += raw(static_cast<float>(value));
  }
  return data;
}

void add_cloud(BagWriter& bag, double time, const std::string& frame, const std::string& data) {
  constexpr std::uint8_t float32 = 7;
  constexpr std::size_t step = 16;
  Wire wire(bag);
  wire.header(time, frame).count(1).count(data.size() / step).count(4);
  std::size_t offset = 0;
  for (const char* name : {"intensity", "x", "y", "z"})
    wire.text(name).count(std::exchange(offset, offset + 4)).put(float32).count(1);
  wire.put(false).count(step).count(data.size()).count(data.size());
  bag.add("/points", "sensor_msgs/PointCloud2", time, wire.bytes() + data + '\1');
}

std::vector<Vector3> room_points(const Eigen::Isometry3d& lidar, int rings, int beams) {
  const Eigen::Array3d half(5, 4, 1.25);
  const Eigen::Array3d from = lidar.translation() - Vector3(0, 0, half.z());
  std::vector<Vector3> points;
  for (int beam = 0; beam < beams; ++beam) {
    for (int ring = 0; ring < rings; ++ring) {
      const Point level = direction(2 * pi * beam / beams);
      const Vector3 ray(level.x(), level.y(), std::tan(radians(30.0 * ring / (rings - 1) - 15)));
      const Eigen::Array3d in_room = lidar.linear() * ray;
      points.emplace_back(ray * ((half - in_room.sign() * from) / in_room.abs()).minCoeff());
    }
  }
  return points;
}

void add_beacon(BagWriter& bag, double time, const std::string& definition, float first, float second) {
  bag.add("/beacons", "lab_msgs/Beacons", time,
          Wire(bag).header(time, "base_link").count(1).text("oak").put(first).put(second).bytes(),
          definition);
}

void add_drive(BagWriter& bag, int first_reading, int end_reading) {
  for (int i = first_reading; i < end_reading; ++i) {
    const double time = drive_start + i / 10.0;
    const double x = i / 10.0;
    add_odometry(bag, "/odom", time, {x, 0, 0}, {1, 0});
    if (i % 5 != 0) continue;
    add_scan(bag, time, std::vector<float>(20, 3), -1, 0.1F);
    add_beacon(bag, time, beacon_definition, static_cast<float>(std::hypot(5 - x, 2)),
               static_cast<float>(std::atan2(2, 5 - x)));
    for (int part = 0; part < 2; ++part)
      bag.add("/camera", "sensor_msgs/Image", time, std::string(9000, static_cast<char>('A' + i % 26)));
  }
}

void add_drive_with_every_sensor(BagWriter& bag) {
  const auto scan_from = [](const Pose& lidar) {
    std::vector<float> ranges;
    for (int beam = 0; beam <= 90; ++beam) {
      const Eigen::Array2d ray = direction(lidar.z() + radians(2 * beam - 90));
      const Eigen::Array2d to_walls =
          (Eigen::Array2d(5, 4) - ray.sign() * lidar.head<2>().array()) / ray.abs();
      ranges.push_back(static_cast<float>(std::round(to_walls.minCoeff() * 100) / 100));
    }
    return ranges;
  };
  const auto on_arc = [](double seconds, double rate) {
    return Pose(0.3 / rate * std::sin(rate * seconds), 0.3 / rate * (1 - std::cos(rate * seconds)),
                rate * seconds);
  };
  const Pose front(0.2, 0, 0);
  const Pose rear(-0.3, 0.1, pi);
  const Pose eye(0.1, 0, 0);
  const std::array<Point, 3> tags = {Point(4, 1), Point(-3, 3), Point(0, -3)};
  for (const auto& [frame, mount] : {std::pair{"laser", front}, {"rear_laser", rear}, {"eye", eye}})
    add_transform(bag, "/tf_static", drive_start, "base_link", frame,
                  placed({mount.x(), mount.y(), 0}, mount.z()));

  for (int i = 0; i <= 120; ++i) {
    const double time = drive_start + i / 10.0;
    const double driven = std::max(0, i - 20) / 10.0;
    const Pose pose = on_arc(driven, 0.4);
    add_odometry(bag, "/odom", time, on_arc(driven, 0.5));
    add_imu(bag, time, placed({0, 0, 0}, pose.z()), {0, 0, (i > 20 ? 0.4 : 0) + 0.01});
    if (i % 4 != 0) continue;
    const auto first = static_cast<float>(-pi / 2);
    const auto step = static_cast<float>(radians(2));
    for (const char* topic : {"/scan", "/scan_filtered"})
      add_scan(bag, time, scan_from(compose(pose, front)), first, step, 0, topic);
    add_scan(bag, time, scan_from(compose(pose, rear)), first, step, 0, "/rear/scan", "rear_laser");
    const int tag = i / 4 % 3;
    const Point seen = to_local(compose(pose, eye), tags[tag]);
    add_marker(bag, time, "eye", tag + 1, {seen.x(), seen.y(), 0});
    add_transform(bag, "/tf", time, "eye", "marker_" + std::to_string(tag + 1),
                  placed({seen.x(), seen.y(), 0}));
    // Metres in a degree, at 47° north.
    add_fix(bag, time, 0, 47 + pose.y() / 111171, 8 + pose.x() / 76056, i < 60 ? 1 : 9);
  }
}

}  // namespace slamscope::test
