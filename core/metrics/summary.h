#pragma once

#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "core/run/run.h"

namespace slamscope {

/// An estimated landmark beside the true one that it stands for: by id, or the nearest where there are no
/// ids.
struct LandmarkError {
  int id = no_id;
  Vector3 estimate = Vector3::Zero();
  Vector3 truth = Vector3::Zero();
  double distance = 0;          ///< [m]; for a wall, across it at the middle of its extent
  std::optional<double> angle;  ///< tags and walls [rad]
  LandmarkKind kind = LandmarkKind::point;
};

[[nodiscard]] std::vector<LandmarkError> landmark_errors(const Run& run, const Belief& belief);

/// One source of readings: a stream of sightings or scans, "gps", "compass" or "gyro".
struct StreamFigures {
  std::string name;
  std::size_t readings = 0;  ///< that the filter was given
  int degrees_of_freedom = 0;
  std::optional<double> mean_nis = std::nullopt;  ///< of those that it used
};

/// A run's figures. One is empty where the log cannot give it.
struct Summary {
  std::size_t frames = 0;
  int landmarks = 0;
  Pose final_pose = Pose::Zero();
  std::optional<double> position_rmse;
  std::optional<double> heading_rmse;
  std::optional<double> position_mean_error;
  std::optional<double> heading_mean_error;
  std::optional<double> landmark_mean_error;
  std::optional<double> landmark_error_std;
  std::optional<double> landmark_aligned_rmse;
  std::optional<double> gps_aligned_rmse;
  std::optional<double> gps_aligned_median;
  std::optional<int> gps_rejected;
  std::optional<double> mean_nees;
  std::optional<double> median_nees;
  std::optional<double>
      mean_nis;  ///< per matched sighting; in a run with none, per GPS fix, or else per compass reading
  int matched = 0;
  int fresh = 0;
  int discarded = 0;
  /// Where true ids exist but the filter does not use them.
  std::optional<int> right;
  std::optional<int> wrong;
  std::optional<int> duplicates;
  std::optional<double> gps_mean_nis;  ///< per fix that was used
  std::optional<double> compass_mean_nis;
  std::optional<int> downweighted;       ///< among the matched; only under `association.robust`
  std::optional<double> inside_3_sigma;  ///< the share of true positions whose x and y are both within ±3σ
  std::optional<double> position_median_error;  ///< [m]
  /// Walls: the mean distance from the true ones, after the rigid motion that brings them closest [m].
  std::optional<double> wall_aligned_mean_error;
  /// From 0 to 1: how well the scans lie on each other when placed by the estimate, and by odometry alone.
  std::optional<double> sharpness;
  std::optional<double> odometry_sharpness;

  std::vector<StreamFigures> streams;
  std::vector<LearnedEstimate> learned;  ///< at the end of the run
};

/// Frames from `begin` up to but not including `end`.
struct FrameRange {
  std::size_t begin = 0;
  std::size_t end = std::numeric_limits<std::size_t>::max();
};

/// The landmark figures are always those of the final map.
[[nodiscard]] Summary summarize(const Run& run, FrameRange range = {});

/// A summary figure by name, for tables, CSV and JSON.
struct Metric {
  const char* key;
  const char* label;
  const char* unit;
  std::optional<double> (*of)(const Summary&);
};

[[nodiscard]] const std::vector<Metric>& metrics();

/// Throws std::out_of_range for an unknown key.
[[nodiscard]] const Metric& metric(std::string_view key);

}  // namespace slamscope
