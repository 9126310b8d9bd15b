#include "core/diagnosis/comparison/residuals.h"

#include <Eigen/Dense>

#include "core/experiment/log_repairs.h"
#include "core/math/pose.h"

namespace slamscope::faults {
namespace {

double angle_of(const Point& vector) { return std::atan2(vector.y(), vector.x()); }

/// Shrinks a scan's step in the direction that its surfaces leave open, as along a corridor: (I + Σ/σ²)⁻¹.
Matrix2 trust_in(const Observation& a, const Observation& b) {
  constexpr double firm = 0.05;  // a match with less σ than this is fully trusted [m]
  const Matrix2 spread = a.spread + b.spread + b.chain - a.chain;
  const Matrix2 axes = rotation(a.value.z());
  return (Matrix2::Identity() + axes.transpose() * spread * axes / (firm * firm)).inverse();
}

Residuals of_poses(const Observation& a, const Observation& b, const Pose& step,
                   const DeviceCalibration& device) {
  const Pose read = between(a.value, b.value);
  const Point predicted = device[Term::scale] * Point(step.x(), device.handedness() * step.y());
  const Matrix2 trust = b.spread.isZero(0) ? Matrix2(Matrix2::Identity()) : trust_in(a, b);
  const Point shift = trust * read.head<2>();
  const Point error = shift - trust * predicted;
  return {{Quantity::length, shift.x(), error.x()},
          {Quantity::length, shift.y(), error.y()},
          {Quantity::angle, read.z(), wrap(read.z() - device.handedness() * step.z())}};
}

Residuals of_points(const Reckoning& reckoning, std::size_t index, const Observation& a, const Observation& b,
                    const Pose& step) {
  const MotionSource& source = reckoning.sources.all[index];
  const DeviceCalibration& device = reckoning.calibration[index];
  const Point first = reckoning.point_of(index, a);
  const Point second = reckoning.point_of(index, b);
  const double scale = device[Term::scale];
  if (a.series != b.series) {  // then only the map says how far apart they are
    const double apart = (source.map.at(a.series) - source.map.at(b.series)).norm();
    return {{Quantity::length, 0, scale * (apart - (to_world(step, second) - first).norm())}};
  }
  const Point predicted = to_local(step, first);
  const double unit = device[Term::turn_scale];
  const auto turn_from = [&](const Point& point) {
    return unit * std::atan2(cross(point, second), point.dot(second));
  };
  Residuals residuals = {
      {Quantity::length, scale * (second.norm() - first.norm()), scale * (second.norm() - predicted.norm())},
      {Quantity::angle, turn_from(first), turn_from(predicted)}};
  if (source.has_tag_headings) {
    const double change = wrap((b.value.z() - a.value.z()) / unit);
    residuals.push_back({Quantity::heading, unit * change, unit * wrap(change + step.z())});
  }
  return residuals;
}

Residuals of_walls(const Observation& a, const Observation& b, const Pose& step,
                   const DeviceCalibration& device) {
  const double unit = device[Term::turn_scale];
  const double nearer = device[Term::scale] * step.head<2>().dot(direction(a.value[1] / unit));
  const double change = wrap((b.value[1] - a.value[1]) / unit);
  return {{Quantity::length, b.value[0] - a.value[0], b.value[0] - a.value[0] + nearer},
          {Quantity::angle, unit * change, unit * wrap(change + step.z())}};
}

/// Odometry's positions are laid on the fixes by least squares. A split window lays each half by itself, with
/// one rotation, and gives the step between them.
Residuals of_positions(const Reckoning& reckoning, std::size_t index, const Window& window) {
  const auto count = std::ssize(window.members);
  using Points = Eigen::Matrix<double, 2, Eigen::Dynamic, 0, 2, most_members>;
  Points read(2, count);
  Points predicted(2, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    const Observation& fix = reckoning.sources.all[index].observations[window.members[i]];
    read.col(i) = fix.value.head<2>();
    predicted.col(i) = reckoning.pose_of(index, fix.time).head<2>();
  }
  const Eigen::Index first_half = window.is_split ? count / 2 : count;
  const auto centre = [&](Points& points) -> Point {
    const Point first = points.leftCols(first_half).rowwise().mean();
    const Point second =
        window.is_split ? Point(points.rightCols(count - first_half).rowwise().mean()) : first;
    points.leftCols(first_half).colwise() -= first;
    points.rightCols(count - first_half).colwise() -= second;
    return second - first;
  };
  const Point read_step = centre(read);
  const Point predicted_step = centre(predicted);
  const Matrix2 moments = read * predicted.transpose();
  const Matrix2 axes = rotation(std::atan2(moments(1, 0) - moments(0, 1), moments.trace()));
  Residuals residuals;
  const auto add = [&](const Point& by_fixes, const Point& by_odometry) {
    const Point error = by_fixes - axes * by_odometry;
    residuals.insert(residuals.end(), {{Quantity::length, by_fixes.x(), error.x()},
                                       {Quantity::length, by_fixes.y(), error.y()}});
  };
  if (window.is_split) add(read_step, predicted_step);
  for (Eigen::Index i = 0; i < count && !window.is_split; ++i) add(read.col(i), predicted.col(i));
  return residuals;
}

Residuals of_headings(const Reckoning& reckoning, std::size_t index, const Window& window, double turn) {
  const MotionSource& source = reckoning.sources.all[index];
  const DeviceCalibration& device = reckoning.calibration[index];
  const Observation& a = source.observations[window.members.front()];
  const Observation& b = source.observations[window.members.back()];
  const double unit = device[Term::turn_scale];
  if (source.device != Device::compass) {
    const double read = b.value.z() - a.value.z();
    return {{Quantity::angle, read, read - unit * (turn + device[Term::turn_bias] * (b.time - a.time))}};
  }
  const double heading = reckoning.heading_of(index, a);
  Residuals residuals = {{Quantity::angle, unit * wrap((b.value.z() - a.value.z()) / unit),
                          unit * wrap(reckoning.heading_of(index, b) - heading - turn)}};
  const std::optional<std::size_t> gps = reckoning.sources.find(Device::gps);
  if (!window.fixes || !gps) return residuals;
  const Observation& from = reckoning.sources.all[*gps].observations[(*window.fixes)[0]];
  const Observation& to = reckoning.sources.all[*gps].observations[(*window.fixes)[1]];
  const Pose by_odometry = reckoning.pose_of(*gps, to.time) - reckoning.pose_of(*gps, from.time);
  const double by_fixes = reckoning.path.at(reckoning.sources.instant(a.time, device)).z() +
                          angle_of((to.value - from.value).head<2>()) - angle_of(by_odometry.head<2>());
  residuals.push_back({Quantity::heading, unit * wrap(a.value.z() / unit), unit * wrap(heading - by_fixes)});
  return residuals;
}

}  // namespace

Pose Reckoning::pose_of(std::size_t source, double stamp) const {
  const DeviceCalibration& device = calibration[source];
  Pose pose = path.at(sources.instant(stamp, device));
  const Pose mount = device.mount();
  if (!mount.head<2>().isZero(0)) pose.head<2>() = to_world(pose, mount.head<2>());
  pose.z() += mount.z();
  return pose;
}

Range Reckoning::span_of(std::size_t source, const Window& window) const {
  return {sources.instant(sources.all[source].begin(window), calibration[source]),
          sources.instant(sources.all[source].end(window), calibration[source])};
}

Point Reckoning::point_of(std::size_t source, const Observation& sighting) const {
  const DeviceCalibration& device = calibration[source];
  const auto corrected = [&](double range) { return range / device[Term::scale] - device[Term::bias]; };
  const Vector3& z = sighting.value;
  if (sources.all[source].reads != Reads::tags) {
    const Point ray = direction(z[1] / device[Term::turn_scale]);
    return corrected(z[0]) / std::max(0.2, 1 - device[Term::depth] * (1 - ray.x())) * ray;
  }
  return corrected(z.head<2>().norm()) * Point(z.x(), device.handedness() * z.y()).normalized();
}

double Reckoning::heading_of(std::size_t source, const Observation& reading) const {
  const DeviceCalibration& device = calibration[source];
  const double angle = reading.value.z() / device[Term::turn_scale];
  return angle - iron_deviation(angle, {device[Term::iron_x], device[Term::iron_y]}) - device[Term::yaw];
}

double Reckoning::unit_of(std::size_t source, Quantity quantity) const {
  return std::abs(calibration[source][quantity == Quantity::length ? Term::scale : Term::turn_scale]);
}

Residuals Reckoning::residuals(std::size_t source, const Window& window) const {
  const MotionSource& own = sources.all[source];
  if (own.reads == Reads::positions) return of_positions(*this, source, window);
  if (own.sees_halves()) return residuals_of_halves(*this, source, window);
  const Observation& a = own.observations[window.members.front()];
  const Observation& b = own.observations[window.members.back()];
  const Pose from = pose_of(source, a.time);
  const Pose to = pose_of(source, b.time);
  if (own.reads == Reads::headings) return of_headings(*this, source, window, to.z() - from.z());
  const Pose step = between(from, to);
  return own.reads == Reads::poses   ? of_poses(a, b, step, calibration[source])
         : own.reads == Reads::walls ? of_walls(a, b, step, calibration[source])
                                     : of_points(*this, source, a, b, step);
}

}  // namespace slamscope::faults
