#include "core/sim/recorder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "core/models/odometry_calibration.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/keys.h"
#include "core/sim/random.h"
#include "core/sim/world.h"

namespace slamscope::sim {

double Recorder::Clock::tick(double begin, double end) const {
  const double length = end - begin;
  if (period <= length) return 1;
  const double slack = 1e-6 * length;  // a tick that rounding puts just beside a step's end belongs to it
  const double time = std::floor((end + slack) / period) * period;
  if (time <= begin + slack) return 0;
  return time >= end - slack ? 1 : (time - begin) / length;
}

Recorder::Recorder(const Parameters& actual, const Robot& robot, Log& log)
    : robot_(robot),
      log_(log),
      motion_(make_motion_model(robot.kind(), actual)),
      calibration_(std::make_shared<OdometryCalibration>(robot.kind(), actual)),
      sensor_(uses_scanner(actual) ? make_scanner(actual, log.landmarks)
                                   : make_landmark_sensor(actual, log.landmarks)),
      antenna_(make_gps(actual)),
      compass_(make_compass(actual)),
      seed_(actual[key::sim::seed]),
      pose_(actual[key::start::x], actual[key::start::y], wrap(actual[key::start::theta])),
      sensor_clock_{actual[key::sim::sensor_period]},
      gps_{.fitted = actual[key::sim::gps],
           .clock = {actual[key::sim::gps_period]},
           .sigma = actual[key::gps::sigma],
           .outage = actual[key::sim::gps_outage],
           .cycle = actual[key::sim::gps_cycle],
           .outliers = actual[key::sim::gps_outliers]},
      compass_scale_(actual[key::compass::scale]),
      repeats_(actual[key::sim::repeats]),
      faults_{.slip_step = actual[key::sim::slip_step],
              .slip_length = actual[key::sim::slip_length],
              .kidnap_step = actual[key::sim::kidnap_step],
              .kidnap = {actual[key::sim::kidnap_x], actual[key::sim::kidnap_y],
                         actual[key::sim::kidnap_theta]}} {
  if (actual[key::sim::compass]) compass_sigma_ = actual[key::compass::sigma];
  Frame& start = log_.frames.emplace_back();
  start.truth = pose_;
  // A scan from the start pose ties the map to it. The published landmark experiments begin with a move.
  if (uses_scanner(actual)) sensor_->observe(0, start, budget_);
}

void Recorder::drive(const Control& control, double time) {
  ++step_;
  const double begin = log_.frames.back().time;
  const double look_at = sensor_clock_.tick(begin, time);
  const double fix_at = gps_.fitted ? gps_.clock.tick(begin, time) : 0;
  const Control exact = calibration_->as_read(control);  // which motion_ corrects again
  const Control reading = read_odometry(exact);
  const std::array<double, 3> cuts{std::min(look_at, fix_at), std::max(look_at, fix_at), 1};
  double done = 0;
  int part = 0;
  for (const double cut : cuts) {
    if (cut <= done + 1e-7) continue;
    Control piece = exact;
    piece.share *= cut - done;
    move(piece, part++);
    Frame& frame = log_.frames.emplace_back();
    budget_.store(sizeof(Frame));
    frame.time = cut == 1 ? time : begin + cut * (time - begin);
    frame.truth = pose_;
    frame.control = reading;
    frame.control->share = piece.share;
    if (std::abs(cut - look_at) <= 1e-7) look(frame);
    if (std::abs(cut - fix_at) <= 1e-7) fix_position(frame);
    done = cut;
  }
  repeat_readings(log_.frames.back());
}

Control Recorder::read_odometry(const Control& exact) const {
  Control reading = robot_.biased(exact);
  reading.value += Random(seed_, Stream::odometry, step_).normal(motion_->move(pose_, exact).control_noise);
  return reading;
}

void Recorder::move(const Control& control, int part) {
  const bool wheels_spin =
      faults_.slip_step > 0 && step_ >= faults_.slip_step && step_ < faults_.slip_step + faults_.slip_length;
  if (!wheels_spin) {
    const Motion motion = motion_->move(pose_, control);
    pose_ = motion.pose;
    if (motion.pose_noise.trace() > 0) {
      // Drawn in the robot's frame, where a draw means the same whichever way the robot faces.
      Matrix3 axes = Matrix3::Identity();
      axes.topLeftCorner<2, 2>() = rotation(log_.frames.back().truth->z());
      Matrix3 noise = axes.transpose() * motion.pose_noise * axes;
      if (noise(0, 0) < 1e-12 * noise(1, 1)) noise(0, 0) = 0;
      pose_ += axes * Random(seed_, Stream::slip, step_, part).normal(noise);
    }
  }
  if (step_ == faults_.kidnap_step && part == 0) pose_ += faults_.kidnap;
  pose_.z() = wrap(pose_.z());
  if (!pose_.allFinite()) {
    throw InputError("the simulated robot's pose is no longer finite at step " + std::to_string(step_) +
                     "; check its controls and geometry");
  }
}

void Recorder::look(Frame& frame) {
  sensor_->observe(++looks_, frame, budget_);
  latest_look_ = {log_.frames.size() - 1, step_};
  if (compass_sigma_) {
    frame.compass = compass_scale_ * wrap(compass_->expect(pose_, Vector3::Zero())->value[0] +
                                          *compass_sigma_ * Random(seed_, Stream::compass, looks_).normal());
  }
}

void Recorder::fix_position(Frame& frame) {
  Random random(seed_, Stream::gps, ++fixes_);
  if (std::fmod(frame.time, gps_.cycle) >= (1 - gps_.outage) * gps_.cycle) return;
  const double sigma = random.uniform() < gps_.outliers ? 10 * gps_.sigma : gps_.sigma;
  const double x = random.normal();
  frame.gps = antenna_->expect(pose_, Vector3::Zero())->value.head<2>() + sigma * Point(x, random.normal());
  latest_fix_ = {log_.frames.size() - 1, step_};
}

void Recorder::repeat_readings(Frame& frame) {
  const auto to_repeat = [&](const std::optional<Latest>& latest) {
    return latest && step_ > latest->step && step_ <= latest->step + repeats_ ? &log_.frames[latest->frame]
                                                                              : nullptr;
  };
  if (const Frame* look = to_repeat(latest_look_)) {
    frame.sightings = look->sightings;
    frame.scan = look->scan;
    frame.compass = look->compass;
    budget_.store(frame.sightings.size() * sizeof(Sighting));
  }
  if (const Frame* fix = to_repeat(latest_fix_)) frame.gps = fix->gps;
}

}  // namespace slamscope::sim
