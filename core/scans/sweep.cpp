#include "core/scans/sweep.h"

#include <algorithm>
#include <cmath>

#include "core/models/kinematics.h"
#include "core/models/motion_model.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/scans/corrected_scans.h"
#include "core/scans/matching/icp.h"

namespace slamscope::features {

SensorTrack::SensorTrack(const Log& log, const Parameters& parameters) : mount_(sensor_mount(parameters)) {
  const auto model = make_motion_model(log.control_kind, parameters);
  Pose pose(parameters[key::start::x], parameters[key::start::y], parameters[key::start::theta]);
  for (const Frame& frame : log.frames) {
    if (frame.control) pose = model->move(pose, *frame.control).pose;
    times_.push_back(frame.time);
    robot_.push_back(pose);
  }
}

SensorTrack SensorTrack::from_scans(const Log& log, const Parameters& parameters, int stream) {
  const CorrectedScans corrected(parameters);
  const scan_match::Settings settings{
      scan_match::for_range_noise({}, usual_range_noise(log, stream, corrected)), {}};
  // A rigid fit of a distorted scan gives the pose in the middle of its sweep.
  const double to_middle = std::abs(parameters[key::sensor::sweep]) / 2;
  SensorTrack track;
  scan_match::Surfels previous;
  Pose step = Pose::Zero();
  for (const Frame& frame : log.frames) {
    if (!frame.scan || frame.scan->stream != stream) continue;
    scan_match::Surfels surfels = surfels_of(corrected.of(*frame.scan), settings.constants);
    step = align_scan(scan_match::Submap(previous, settings.constants), surfels, step,
                      variances(0.1, 0.1, 0.1), settings)
               .pose;
    track.robot_.push_back(track.robot_.empty() ? Pose::Zero() : compose(track.robot_.back(), step));
    track.times_.push_back(frame.time + to_middle);
    previous = std::move(surfels);
  }
  return track;
}

Pose SensorTrack::at(double time) const {
  if (times_.empty()) return mount_;
  const std::size_t after = std::ranges::upper_bound(times_, time) - times_.begin();
  if (after == 0 || after == times_.size())
    return compose(after == 0 ? robot_.front() : robot_.back(), mount_);
  const double share = (time - times_[after - 1]) / (times_[after] - times_[after - 1]);
  return compose(robot_[after - 1] + share * pose_difference(robot_[after], robot_[after - 1]), mount_);
}

Scan straightened(const Scan& scan, double time, double sweep, const SensorTrack& track,
                  const SensorCalibration& calibration) {
  const Pose motion = between(track.at(time), track.at(time + std::abs(sweep)));
  if (!scan.angles || motion.isZero(1e-6) || !motion.allFinite()) return scan;
  const SensorCalibration inverse = calibration.inverse();
  Scan straight = scan;
  std::vector<double> angles = *scan.angles;
  const std::size_t beams = std::min(angles.size(), scan.ranges.size());
  for (std::size_t i = 0; i < beams; ++i) {
    const Pose moved =
        motion * (static_cast<double>(sweep > 0 ? i : beams - 1 - i) / static_cast<double>(beams));
    double angle = calibration.corrected_angle(angles[i]) + moved.z();
    if (const double range = calibration.corrected_range(scan.ranges[i]); scan.ranges[i] > 0 && range > 0) {
      const Point ray = direction(angle);
      const Point point(range + ray.dot(moved.head<2>()), perpendicular(ray).dot(moved.head<2>()));
      angle += std::atan2(point.y(), point.x());
      straight.ranges[i] = static_cast<float>(inverse.corrected_range(point.norm()));
    }
    angles[i] = inverse.corrected_angle(angle);
  }
  straight.angles = std::make_shared<const std::vector<double>>(std::move(angles));
  return straight;
}

Log with_straight_scans(Log log, const Parameters& parameters, int stream) {
  const bool has_odometry = std::ranges::any_of(
      log.frames, [](const Frame& frame) { return frame.control && !frame.control->value.isZero(0); });
  const SensorTrack track = has_odometry || !table::matches_scans(parameters)
                                ? SensorTrack(log, parameters)
                                : SensorTrack::from_scans(log, parameters, stream);
  const SensorCalibration calibration(parameters);
  const double sweep = parameters[key::sensor::sweep];
  for (Frame& frame : log.frames) {
    if (frame.scan && frame.scan->stream == stream)
      frame.scan =
          std::make_shared<const Scan>(straightened(*frame.scan, frame.time, sweep, track, calibration));
  }
  return log;
}

}  // namespace slamscope::features
