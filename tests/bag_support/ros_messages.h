#pragma once

#include <Eigen/Geometry>

#include "core/math/types.h"
#include "tests/bag_support/bag_writer.h"

namespace slamscope::test {

/// One message, field by field, as ROS 1 or CDR lays it out.
class Wire {
 public:
  explicit Wire(const BagWriter& bag)
      : is_cdr_(bag.is_cdr()), bytes_(is_cdr_ ? std::string("\0\1\0\0", 4) : "") {}

  template <typename Number>
  Wire& put(Number number) {
    while (is_cdr_ && (bytes_.size() - 4) % sizeof number != 0) bytes_ += '\0';
    bytes_ += raw(number);
    return *this;
  }
  Wire& count(std::size_t items) { return put<std::uint32_t>(items); }
  Wire& numbers(const std::vector<double>& values);
  Wire& text(const std::string& text);
  Wire& header(double stamp, const std::string& frame);
  Wire& pose(const Eigen::Isometry3d& pose);
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  bool is_cdr_;
  std::string bytes_;
};

[[nodiscard]] Eigen::Isometry3d placed(const Vector3& position, double yaw = 0, double roll = 0);

/// Each is stamped `lead` seconds after it is received.
void add_odometry(BagWriter& bag, const std::string& topic, double time, const Pose& pose,
                  const Point& speeds = {0, 0}, double lead = 0);
void add_scan(BagWriter& bag, double time, const std::vector<float>& ranges, float first, float step,
              double lead = 0, const std::string& topic = "/scan", const std::string& frame = "laser");
void add_transform(BagWriter& bag, const std::string& topic, double time, const std::string& parent,
                   const std::string& child, const Eigen::Isometry3d& pose);
void add_imu(BagWriter& bag, double time, const Eigen::Isometry3d& attitude, const Vector3& rates);
void add_fix(BagWriter& bag, double time, std::int8_t status, double latitude, double longitude = 8,
             double variance = 4);
void add_wheels(BagWriter& bag, double time, double right, double left);
void add_marker(BagWriter& bag, double time, const std::string& frame, std::int64_t id,
                const Vector3& position);
/// `speeds` are the twist's six numbers.
void add_odometry_of(BagWriter& bag, const std::string& topic, double time, const std::string& child,
                     const Eigen::Isometry3d& pose,
                     const std::vector<double>& speeds = std::vector<double>(6));
void add_joints(BagWriter& bag, double time, const std::vector<std::string>& names,
                const std::vector<double>& angles);
/// The data of a PointCloud2 whose points have an intensity before x, y and z.
[[nodiscard]] std::string cloud_data(const std::vector<Vector3>& points);
void add_cloud(BagWriter& bag, double time, const std::string& frame, const std::string& data);
/// What a 3-D lidar at this pose sees of a room of 10 by 8 by 2.5 m around the origin: `rings` from 15° down
/// to 15° up.
[[nodiscard]] std::vector<Vector3> room_points(const Eigen::Isometry3d& lidar, int rings, int beams);
/// A message of a lab's own, which `beacon_definition` defines.
void add_beacon(BagWriter& bag, double time, const std::string& definition, float first, float second);
inline constexpr const char* beacon_definition =
    "std_msgs/Header header\nuint8 KIND=1 # a constant\nSeen[<=9] seen\n===\nMSG: lab_msgs/Seen\nstring<=8 "
    "id\nfloat32 range 1.0\nfloat32 bearing";

inline constexpr double drive_start = 1.7e9;
/// Ten readings a second along x at 1 m/s, with a scan, a beacon at (5, 2) and an image each half second.
void add_drive(BagWriter& bag, int first_reading, int end_reading);

/// Twelve seconds in a room of 10 by 8 m: two at rest, then an arc at 0.3 m/s and 0.4 rad/s. Its wheels read
/// 1.25 times the turn, and its gyro 0.01 rad/s too much. It has tags (as messages and as frames), a lidar at
/// the front (raw and filtered), one that faces back, and GPS.
void add_drive_with_every_sensor(BagWriter& bag);

}  // namespace slamscope::test
