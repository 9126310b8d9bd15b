#include "core/sim/recorder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <string>
#include <utility>

#include "core/models/odometry_calibration.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/sim/random.h"
#include "core/sim/world.h"

namespace slamscope::sim {

namespace {

constexpr double same_share = 1e-7;  // of a step: two clocks that tick so close together make one frame

std::unique_ptr<Sensor> make_sensor(Parameters own, const Log& log, int stream) {
  // Each sensor draws its own noise. No study runs so many seeds that it meets another sensor's.
  constexpr std::int64_t seeds_apart = 100'000'007;
  own.set(key::sim::seed,
          static_cast<int>((own[key::sim::seed] + stream * seeds_apart) % (std::int64_t{1} << 31)));
  std::vector<TrueLandmark> visible;
  std::ranges::copy_if(log.landmarks, std::back_inserter(visible), [&](const TrueLandmark& landmark) {
    return log.kind_of(landmark) == landmark_kind_of(log.kind_of_stream(stream));
  });
  return uses_scanner(own) ? make_scanner(own, visible) : make_landmark_sensor(own, visible);
}

}  // namespace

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

      antenna_(make_gps(actual)),
      compass_(make_compass(actual)),
      seed_(actual[key::sim::seed]),
      pose_(actual[key::start::x], actual[key::start::y], wrap(actual[key::start::theta])),

      gps_{.fitted = actual[key::sim::gps],
           .clock = {actual[key::sim::gps_period]},
           .sigma = actual[key::gps::sigma],
           .outage = actual[key::sim::gps_outage],
           .cycle = actual[key::sim::gps_cycle],
           .outliers = actual[key::sim::gps_outliers]},
      compass_scale_(actual[key::compass::scale]),
      gyro_bias_(actual[key::gyro::bias]),
      repeats_(actual[key::sim::repeats]),
      faults_{.slip_step = actual[key::sim::slip_step],
              .slip_length = actual[key::sim::slip_length],
              .kidnap_step = actual[key::sim::kidnap_step],
              .kidnap = {actual[key::sim::kidnap_x], actual[key::sim::kidnap_y],
                         actual[key::sim::kidnap_theta]}} {
  if (actual[key::sim::compass]) compass_sigma_ = actual[key::compass::sigma];
  if (actual[key::sim::gyro]) gyro_sigma_ = actual[key::gyro::sigma];
  log_.frames.emplace_back().truth = pose_;
  for (int stream = 0; stream < log.stream_count(); ++stream) {
    const Parameters own = stream_parameters(actual, log, stream);
    sensors_.push_back({make_sensor(own, log, stream), {own[key::sim::sensor_period]}});
    // A scan from the start pose ties the map to it. The published landmark experiments begin with a move.
    if (uses_scanner(own)) read_sensor(stream, true);
  }
}

void Recorder::drive(const Control& control, double time) {
  ++step_;
  const double begin = log_.frames.back().time;
  const double fix_at = gps_.fitted ? gps_.clock.tick(begin, time) : 0;
  const Control exact = calibration_->as_read(control);  // which motion_ corrects again
  const Control reading = read_odometry(exact);
  std::vector<double> cuts = {fix_at, 1};
  for (const SensorTrack& track : sensors_) cuts.push_back(track.clock.tick(begin, time));
  std::ranges::sort(cuts);
  double done = 0;
  int part = 0;
  for (const double cut : cuts) {
    if (cut <= done + same_share) continue;
    Control piece = exact;
    piece.share *= cut - done;
    move(piece, part++);
    Frame& frame = log_.frames.emplace_back();
    budget_.store(sizeof(Frame));
    frame.time = cut == 1 ? time : begin + cut * (time - begin);
    frame.truth = pose_;
    frame.control = reading;
    frame.control->share = piece.share;
    if (std::abs(cut - fix_at) <= same_share) fix_position(frame);
    for (int stream = 0; stream < std::ssize(sensors_); ++stream) {
      if (std::abs(cut - sensors_[stream].clock.tick(begin, time)) <= same_share) read_sensor(stream);
    }
    done = cut;
  }
  read_gyro(begin, time);
  repeat_readings(log_.frames.back());
}

Control Recorder::read_odometry(const Control& exact) const {
  Control reading = robot_.biased(exact);
  reading.value += Random(seed_, Stream::odometry, step_).normal(motion_->move(pose_, exact).control_noise);
  return reading;
}

void Recorder::move(const Control& control, int part) {
  const double heading = pose_.z();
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
  turn_of_step_ += wrap(pose_.z() - heading);
  if (step_ == faults_.kidnap_step && part == 0) pose_ += faults_.kidnap;
  pose_.z() = wrap(pose_.z());
  if (!pose_.allFinite()) {
    throw InputError("the simulated robot's pose is no longer finite at step " + std::to_string(step_) +
                     "; check its controls and geometry");
  }
}

void Recorder::read_sensor(int stream, bool is_at_the_start) {
  SensorTrack& track = sensors_[stream];
  Frame seen;
  seen.time = log_.frames.back().time;
  seen.truth = pose_;
  track.sensor->observe(is_at_the_start ? 0 : ++track.readings, seen, budget_);
  for (Sighting& sighting : seen.sightings) sighting.stream = stream;
  if (seen.scan && stream > 0) {
    auto scan = std::make_shared<Scan>(*seen.scan);
    scan->stream = stream;
    seen.scan = std::move(scan);
  }

  Frame& frame = log_.frames.back();
  if (stream == 0 && !is_at_the_start) read_compass(frame);
  if (seen.scan && frame.scan) {  // a frame holds one scan
    log_.frames.push_back(std::move(seen));
  } else if (seen.scan) {
    frame.scan = seen.scan;
  } else {
    frame.sightings.insert(frame.sightings.end(), seen.sightings.begin(), seen.sightings.end());
  }
  if (!is_at_the_start) track.latest = {log_.frames.size() - 1, step_};
}

void Recorder::read_compass(Frame& frame) const {
  if (!compass_sigma_) return;
  const double noise = *compass_sigma_ * Random(seed_, Stream::compass, sensors_.front().readings).normal();
  frame.compass = compass_scale_ * wrap(compass_->expect(pose_, Vector3::Zero())->value[0] + noise);
}

void Recorder::read_gyro(double begin, double end) {
  const double turn = std::exchange(turn_of_step_, 0);
  if (!gyro_sigma_ || !(end > begin)) return;
  log_.gyro.push_back(
      {end, turn / (end - begin) + gyro_bias_ + *gyro_sigma_ * Random(seed_, Stream::gyro, step_).normal()});
  budget_.store(sizeof(GyroReading));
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
  for (int stream = 0; stream < std::ssize(sensors_); ++stream) {
    const Frame* const earlier = to_repeat(sensors_[stream].latest);
    if (earlier == nullptr) continue;
    std::ranges::copy_if(earlier->sightings, std::back_inserter(frame.sightings),
                         [&](const Sighting& sighting) { return sighting.stream == stream; });
    if (!frame.scan && earlier->scan && earlier->scan->stream == stream) frame.scan = earlier->scan;
    if (stream == 0) frame.compass = earlier->compass;
    budget_.store(earlier->sightings.size() * sizeof(Sighting));
  }
  if (const Frame* fix = to_repeat(latest_fix_)) frame.gps = fix->gps;
}

}  // namespace slamscope::sim
