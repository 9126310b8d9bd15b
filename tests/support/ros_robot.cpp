#include "tests/support/ros_robot.h"

#include <sstream>

#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <yaml-cpp/yaml.h>

#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "core/report/examination.h"
#include "core/sim/random.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/support/files.h"

namespace slamscope::test {
namespace ros_robot {
namespace {

using Eigen::Isometry3d;
using sim::Random;

constexpr double tick = 0.05;  // [s]

Isometry3d from_urdf(const Vector3& xyz, const Vector3& rpy) {
  return Eigen::Translation3d(xyz) * Eigen::AngleAxisd(rpy.z(), Vector3::UnitZ()) *
         Eigen::AngleAxisd(rpy.y(), Vector3::UnitY()) * Eigen::AngleAxisd(rpy.x(), Vector3::UnitX());
}

Isometry3d optical_frame() { return from_urdf(Vector3::Zero(), {-pi / 2, 0, -pi / 2}); }
Isometry3d standing_at(const Pose& pose) { return placed({pose.x(), pose.y(), 0}, pose.z()); }

double either_way(Random& random, double low, double high) {
  const double size = random.uniform(low, high);
  return random.uniform() < 0.5 ? size : -size;
}

/// Crooked walls around a floor of 6 by 6 m, with a marker at each corner and along each wall.
struct Room {
  explicit Room(Random random) {
    constexpr int count = 14;
    for (int i = 0; i < count; ++i)
      corners.emplace_back(random.uniform(4.6, 6.2) * direction(2 * pi * i / count));
    corners.push_back(corners.front());
    for (int i = 0; i < count; ++i) {
      for (const double share : {0.0, 0.5}) {
        const Point place = corners[i] + share * (corners[i + 1] - corners[i]);
        markers.emplace_back(place.x(), place.y(), random.uniform(0.2, 1.2));
      }
    }
  }

  [[nodiscard]] double range(const Point& from, const Point& along) const {
    double nearest = HUGE_VAL;
    for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
      const Point hit =
          (Matrix2() << along, corners[i] - corners[i + 1]).finished().inverse() * (corners[i] - from);
      if (hit.x() > 0 && hit.y() >= 0 && hit.y() <= 1) nearest = std::min(nearest, hit.x());
    }
    return nearest;
  }

  std::vector<Point> corners;
  std::vector<Vector3> markers;
};

/// Heads for one random goal after another, each at its own speed.
class Driver {
 public:
  explicit Driver(Random random) : random_(random) {}

  Point speeds_at(const Pose& pose, double time) {
    if ((goal_ - pose.head<2>()).norm() < 0.6) {
      goal_ = 3 * direction(std::atan2(pose.y(), pose.x()) + random_.uniform(1.5, 2 * pi - 1.5));
      cruise_ = random_.uniform(0.3, 0.7);
    }
    const Point ahead = to_local(pose, goal_);
    const double bearing = std::atan2(ahead.y(), ahead.x());
    const Point wanted(cruise_ * std::max(0.1, std::cos(bearing)),
                       std::clamp(1.5 * bearing, -0.9, 0.9) + 0.2 * std::sin(time));
    return speeds_ += 0.15 * (wanted - speeds_);
  }

 private:
  Random random_;
  Point goal_ = Point::Zero();
  double cruise_ = 0;
  Point speeds_ = Point::Zero();
};

Pose after_arc(const Pose& pose, double distance, double turn) {
  return compose(pose, {distance * std::cos(turn / 2), distance * std::sin(turn / 2), turn});
}

void add_frames(BagWriter& bag, const RosRobot& robot) {
  const auto add = [&](const std::string& parent, const std::string& child, const Isometry3d& pose) {
    add_transform(bag, "/tf_static", robot.start_time, parent, child, pose);
  };
  add("base_link", "left_wheel", placed({0, robot.wheel_separation / 2, 0}));
  add("base_link", "right_wheel", placed({0, -robot.wheel_separation / 2, 0}));
  add("base_link", "imu", placed({0, 0, 0.1}));
  add("base_link", "mast", robot.mast);
  add("mast", robot.link, robot.origin);
  if (!robot.has_lidar) add(robot.link, "camera_optical", optical_frame());
}

void add_lidar_scan(BagWriter& bag, double time, const std::string& frame, const Isometry3d& lidar,
                    const Room& room, Random& noise) {
  constexpr int beams = 240;
  std::vector<float> ranges(beams);
  for (int i = 0; i < beams; ++i) {
    const Point along = (lidar.linear().leftCols<2>() * direction(-pi + 2 * pi * i / beams)).head<2>();
    ranges[i] = static_cast<float>(room.range(lidar.translation().head<2>(), along) + 0.01 * noise.normal());
  }
  add_scan(bag, time, ranges, static_cast<float>(-pi), static_cast<float>(2 * pi / beams), 0, "/scan", frame);
}

void add_markers(BagWriter& bag, double time, const Isometry3d& camera, const Room& room, Random& noise) {
  for (std::size_t id = 0; id < room.markers.size(); ++id) {
    const Vector3 seen = (camera * optical_frame()).inverse() * room.markers[id];
    if (seen.z() > std::abs(seen.x()) && seen.norm() < 7)
      add_marker(bag, time, "camera_optical", static_cast<std::int64_t>(id),
                 seen + noise.normal(4e-4 * Matrix3::Identity()));
  }
}

std::string marker_map(int seed) {
  const Room room(Random(seed, sim::Stream::landmark));
  std::string rows = "id,landmark_x,landmark_y\n";
  for (std::size_t id = 0; id < room.markers.size(); ++id)
    rows += join(std::array{std::to_string(id), format_number(room.markers[id].x()),
                            format_number(room.markers[id].y())},
                 ",") +
            "\n";
  return rows;
}

/// As `diagnose --robot` does it.
std::vector<std::string> causes_and_files(const std::filesystem::path& bag, const Assignments& flags,
                                          const std::filesystem::path& folder) {
  const Source source = open_source(bag, flags);
  const Experiment experiment = prepare(source);
  const Examination examination = examine(source, {}, compute_run(experiment), find_faults(experiment));
  write_robot_files(folder, robot_files(*examination.after, examination.report.findings), {});
  std::vector<std::string> causes;
  for (const Finding& finding : examination.report.findings) {
    if (!finding.is_about_noise()) causes.push_back(finding.cause + (finding.sure ? "" : " (not sure)"));
  }
  return causes;
}

}  // namespace
}  // namespace ros_robot

RosRobot::RosRobot(int seed) {
  sim::Random random(seed, sim::Stream::pick);
  has_lidar = random.uniform() < 0.6;
  has_gyro = random.uniform() < 0.5;
  wheel_radius = random.uniform(0.03, 0.12);
  wheel_separation = random.uniform(0.16, 0.55);
  const double ahead = random.uniform(-0.1, 0.1);
  mast = placed({ahead, 0, 0.2}, random.uniform(-pi, pi));
  link = has_lidar ? "laser" : "camera_link";
  const double pitch = has_lidar ? 0 : random.uniform(-0.2, 0.2);
  origin = true_origin =
      mast.inverse() * ros_robot::from_urdf({random.uniform(0, 0.25), 0, 0.35}, {0, pitch, 0});
}

void RosRobot::plant_faults(int seed) {
  using ros_robot::either_way;
  sim::Random random(seed, sim::Stream::outlier);
  std::vector<std::string> kinds = {"both radii", "one radius", "separation", "position", "yaw"};
  if (has_lidar) kinds.emplace_back("upside down");
  Eigen::Isometry3d sensor = mast * true_origin;
  for (int count = 1 + static_cast<int>(3 * random.uniform()); count > 0; --count) {
    const auto drawn = kinds.begin() + static_cast<int>(random.uniform() * static_cast<double>(kinds.size()));
    const std::string& kind = faults.emplace_back(*drawn);
    kinds.erase(drawn);
    const bool is_first = random.uniform() < 0.5;
    if (kind == "both radii") true_multipliers.head<2>() *= 1 + either_way(random, 0.04, 0.15);
    if (kind == "one radius") true_multipliers[is_first ? 0 : 1] *= 1 + either_way(random, 0.01, 0.04);
    if (kind == "separation") true_multipliers[2] *= 1 + either_way(random, 0.05, 0.2);
    if (kind == "position") {
      const double distance = random.uniform(0.08, 0.25);
      sensor.translation().head<2>() += distance * direction(random.uniform(-pi, pi));
    }
    if (kind == "yaw")
      sensor.linear() =
          Eigen::AngleAxisd(has_lidar && is_first ? pi : either_way(random, 0.04, 0.3), Vector3::UnitZ()) *
          sensor.linear();
    if (kind == "upside down") sensor.rotate(Eigen::AngleAxisd(pi, Vector3::UnitX()));
  }
  true_origin = mast.inverse() * sensor;
}

void RosRobot::apply(const std::filesystem::path& folder) {
  if (const auto file = folder / "diff_drive_controller.yaml"; exists(file)) {
    const YAML::Node values = YAML::LoadFile(file)["base_controller"]["ros__parameters"];
    multipliers.array() *= Eigen::Array3d(values["left_wheel_radius_multiplier"].as<double>(),
                                          values["right_wheel_radius_multiplier"].as<double>(),
                                          values["wheel_separation_multiplier"].as<double>());
  }
  if (!exists(folder / "mounting.urdf")) return;
  boost::property_tree::ptree urdf;
  read_xml(folder / "mounting.urdf", urdf);
  const boost::property_tree::ptree& joint = urdf.get_child("robot.joint");
  if (joint.get<std::string>("parent.<xmlattr>.link") != "mast" ||
      joint.get<std::string>("child.<xmlattr>.link") != link)
    throw std::runtime_error("the robot has no such joint");
  const auto vector_at = [&](const std::string& name) {
    Vector3 vector;
    std::istringstream(joint.get<std::string>("origin.<xmlattr>." + name)) >> vector.x() >> vector.y() >>
        vector.z();
    return vector;
  };
  origin = ros_robot::from_urdf(vector_at("xyz"), vector_at("rpy"));
}

std::vector<EstimatedPose> RosRobot::record(const std::filesystem::path& file, int seed,
                                            double seconds) const {
  using namespace ros_robot;
  BagWriter bag(file, {});
  add_frames(bag, *this);
  const Room room(Random(seed, sim::Stream::landmark));
  Driver driver(Random(seed, sim::Stream::route));
  Random noise(seed, sim::Stream::odometry);
  std::vector<EstimatedPose> path;
  Pose pose = Pose::Zero();
  Pose odometry = Pose::Zero();
  for (int step = 0; step * tick <= seconds; ++step) {
    const double time = start_time + step * tick;
    const Point speeds = step == 0 ? Point::Zero() : driver.speeds_at(pose, step * tick);
    pose = after_arc(pose, speeds.x() * tick, speeds.y() * tick);
    path.push_back({step * tick, pose});
    Point travel;  // of the left and the right wheel, as the controller reckons it from their angles
    for (const int side : {0, 1}) {
      const double rolled =
          (speeds.x() + (side - 0.5) * speeds.y() * wheel_separation * true_multipliers[2]) * tick;
      const double angle = rolled * (1 + 0.02 * noise.normal()) / (wheel_radius * true_multipliers[side]);
      travel[side] = angle * wheel_radius * multipliers[side];
    }
    const Point reckoned(travel.mean(), (travel.y() - travel.x()) / (wheel_separation * multipliers[2]));
    odometry = after_arc(odometry, reckoned.x(), reckoned.y());
    add_odometry(bag, "/base_controller/odom", time, odometry, reckoned / tick);
    if (publishes_truth) add_odometry(bag, "/ground_truth", time, pose);
    // A gyro reads the rate at its stamp, and this rate holds over the tick.
    if (has_gyro)
      add_imu(bag, time - tick / 2, Isometry3d::Identity(), {0, 0, speeds.y() + 0.005 * noise.normal()});
    if (step % 4 != 0) continue;
    const Isometry3d sensor = standing_at(pose) * mast * true_origin;
    has_lidar ? add_lidar_scan(bag, time, link, sensor, room, noise)
              : add_markers(bag, time, sensor, room, noise);
  }
  return path;
}

RoundTrip round_trip(int seed, bool with_marker_map) {
  constexpr int another_day = 500'000;
  const ScratchFolder scratch;
  RoundTrip trip{RosRobot(seed)};
  const auto diagnose_drive = [&](int drive, const std::string& name) {
    const std::filesystem::path bag = scratch / (name + ".mcap");
    trip.robot.record(bag, drive);
    Assignments flags;
    if (with_marker_map && !trip.robot.has_lidar)
      flags["import.map"] = scratch.write("maps/" + name + ".csv", ros_robot::marker_map(drive));
    return ros_robot::causes_and_files(bag, flags, scratch / name);
  };
  trip.robot.plant_faults(seed);
  trip.before = diagnose_drive(seed, "before");
  trip.robot.apply(scratch / "before");
  trip.after = diagnose_drive(seed + another_day, "after");
  return trip;
}

}  // namespace slamscope::test
