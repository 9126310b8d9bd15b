#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/checking/allowances.h"
#include "core/experiment/setup.h"

namespace slamscope::checking::stages {

/// A sighting as a user's filter could have read it: from the log, or from its own detector.
struct Reading {
  Measurement measured;  ///< with the noise that the parameters give it
  Sighting sighting;
  int given_place = -1;  ///< among the readings of the record's z
  bool is_logged = true;
};

/// The log, and the right models for it.
struct LogData {
  explicit LogData(const Experiment& stated);

  Experiment experiment;  ///< a standard EKF on one stream, with no limit on what it sees
  Allowances allowances;
  std::shared_ptr<const MotionModel> motion;
  std::shared_ptr<const SensorModel> sensor;
  std::vector<Quantity> control_names;
  std::vector<Quantity> reading_names;
  LandmarkKind kind = LandmarkKind::point;
  int reading_size = 2;
  bool has_ids = false;
  bool has_rates = false;
  double period = 1;  ///< of the odometry [s]
  /// Why a stage may differ from the standard EKF's and be right; empty if it may not.
  std::string other_filter;

  [[nodiscard]] const Log& log() const { return *experiment.log; }
  [[nodiscard]] const Parameters& parameters() const { return experiment.parameters; }
  [[nodiscard]] bool reads_range_and_bearing() const {
    return kind == LandmarkKind::point && reading_size == 2;
  }
  [[nodiscard]] bool reads_angle(int row) const { return reading_names[row].unit == "rad"; }
  /// Of the frames from `first` to before `end`.
  [[nodiscard]] std::span<const Reading> readings(std::size_t first, std::size_t end) const {
    return {readings_.data() + first_reading_[first], readings_.data() + first_reading_[end]};
  }
  /// Null if the log's map lacks it.
  [[nodiscard]] const TrueLandmark* on_map(int id) const;

 private:
  std::vector<Reading> readings_;
  std::vector<std::size_t> first_reading_;
  std::map<int, const TrueLandmark*> map_;
};

}  // namespace slamscope::checking::stages
