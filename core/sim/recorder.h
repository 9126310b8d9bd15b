#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/models/sensor_model.h"
#include "core/sim/robot.h"
#include "core/sim/sensor.h"

namespace slamscope {
struct OdometryCalibration;
}

namespace slamscope::sim {

/// Moves the true robot, and writes into the log what its odometry and sensors make of that.
class Recorder {
 public:
  /// `actual` holds the true noise under the filter's names. `log` already has its streams and landmarks.
  Recorder(const Parameters& actual, const Robot& robot, Log& log);

  /// One odometry reading, which ends at `time`. A measurement that falls within it splits it into two
  /// frames.
  void drive(const Control& control, double time);

  [[nodiscard]] const Pose& pose() const { return pose_; }

 private:
  /// Ticks at multiples of its period, at most once a step. With no period it ticks as each step ends.
  struct Clock {
    double period = 0;

    /// Where in the step from `begin` to `end` it ticks, as a share in (0, 1]; 0 if it does not.
    [[nodiscard]] double tick(double begin, double end) const;
  };

  [[nodiscard]] Control read_odometry(const Control& exact) const;
  void move(const Control& control, int part);
  void read_sensor(int stream, bool is_at_the_start = false);
  void read_compass(Frame& frame) const;
  void read_gyro(double begin, double end);
  void fix_position(Frame& frame);
  void repeat_readings(Frame& frame);

  Robot robot_;
  Log& log_;
  std::shared_ptr<const MotionModel> motion_;
  std::shared_ptr<const OdometryCalibration> calibration_;

  std::shared_ptr<const SensorModel> antenna_;
  std::shared_ptr<const SensorModel> compass_;
  Budget budget_;
  int seed_;
  Pose pose_;
  int step_ = 0;

  std::uint64_t fixes_ = 0;

  struct Gps {
    bool fitted = false;
    Clock clock;
    double sigma = 0;
    double outage = 0;
    double cycle = 0;
    double outliers = 0;
  } gps_;
  std::optional<double> compass_sigma_;
  double compass_scale_;
  std::optional<double> gyro_sigma_;
  double gyro_bias_;
  double turn_of_step_ = 0;  ///< that the gyro feels [rad]

  /// The frame of a reading that the logger writes again, and the step in which it was made.
  struct Latest {
    std::size_t frame = 0;
    int step = 0;
  };
  int repeats_;
  struct SensorTrack {
    std::unique_ptr<Sensor> sensor;
    Clock clock;
    std::uint64_t readings = 0;
    std::optional<Latest> latest = std::nullopt;
  };
  std::vector<SensorTrack> sensors_;  ///< by stream
  std::optional<Latest> latest_fix_;

  struct Faults {
    int slip_step = 0;
    int slip_length = 0;
    int kidnap_step = 0;
    Vector3 kidnap = Vector3::Zero();
  } faults_;
};

}  // namespace slamscope::sim
