#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/association/decision.h"
#include "core/experiment/source.h"
#include "core/filter/belief.h"

namespace slamscope {

class RecordedFilter;
class Stepper;
struct Setup;

/// What happened in a frame, for the timeline's marks and for breakpoints.
struct FrameEvents {
  bool new_landmark : 1 = false;
  bool discard : 1 = false;
  bool wrong_match : 1 = false;
  bool loop_closure : 1 = false;  ///< the first match with a landmark left behind long ago
  bool gps_used : 1 = false;
  bool gps_rejected : 1 = false;
};

/// The light record of one frame, after its update. Poses and covariances are always finite.
struct FrameRecord {
  Pose pose = Pose::Zero();
  Matrix3 covariance = Matrix3::Zero();
  Pose predicted = Pose::Zero();  ///< before the update
  Pose odometry = Pose::Zero();   ///< from the controls alone
  /// Pose NEES, 3 degrees of freedom. NaN without truth, or while the covariance is singular.
  double nees = std::numeric_limits<double>::quiet_NaN();
  double nis = 0;   ///< summed over the matched sightings
  int nis_dof = 0;  ///< the degrees of freedom of that sum; 0 if nothing matched
  int landmarks = 0;
  /// −log likelihood of this frame's GPS fix and compass reading; a rejected fix counts as one at the gate.
  double aiding_cost = 0;
  std::uint32_t first_decision = 0;
  std::uint32_t decision_count = 0;
  FrameEvents events;
};

/// What became of a GPS fix or a compass reading.
struct AidRecord {
  std::uint32_t frame = 0;
  bool is_fix = true;
  bool used = true;  ///< else it fell outside the gate
  double nis = 0;
  double log_determinant = 0;                          ///< of S
  Eigen::Vector3f whitened = Eigen::Vector3f::Zero();  ///< L⁻¹ν, where S = L Lᵀ

  [[nodiscard]] int size() const { return is_fix ? 2 : 1; }
};

/// The gyro against the wheels, over one odometry reading.
struct GyroRecord {
  std::uint32_t frame = 0;  ///< in which the reading ends
  double innovation = 0;    ///< the gyro's turn less the wheels' [rad]
  double variance = 0;      ///< S

  [[nodiscard]] double nis() const { return innovation * innovation / variance; }
  [[nodiscard]] double whitened() const { return innovation / std::sqrt(variance); }
};

/// The calibration states after one frame: the gyro's bias, the distance scale and the turn scale.
struct CalibrationRecord {
  Eigen::Vector3f value = Eigen::Vector3f::Zero();
  Eigen::Vector3f sigma = Eigen::Vector3f::Zero();  ///< 0 for one that is not learned
};

/// The keyframe that the pose was tracked on at a scan. Later corrections move that scan with it.
struct Anchor {
  std::uint32_t frame = 0;
  int keyframe = no_id;
  Pose pose = Pose::Zero();  ///< the keyframe's, after that frame
};

struct MatchView;

/// What scan matching did in one frame.
struct ScanStep {
  std::vector<std::shared_ptr<const MatchView>> matches;  ///< one for each of the frame's last sightings
  std::optional<Anchor> anchor;
  /// What it added to the prediction, in the robot's frame.
  Pose slip = Pose::Zero();
  Matrix3 slip_covariance = Matrix3::Zero();
};

/// Why a run ended before its log did.
struct Failure {
  std::size_t frame = 0;  ///< the first frame without a record
  std::string reason;
};

/// The filter's whole state just before a frame.
struct Checkpoint {
  std::size_t frame = 0;
  std::shared_ptr<const Stepper> stepper;
};

/// The result of an experiment: a pure function of it. Immutable once published.
struct Run {
  Experiment experiment;
  LandmarkKind landmark_kind = LandmarkKind::point;  ///< of the first stream
  int reading_size = 2;                              ///< likewise
  /// Record i belongs to frame i of log(). Shorter than the log, even empty, if the run failed or is
  /// partial.
  std::vector<FrameRecord> frames;
  std::vector<Decision> decisions;
  std::vector<Checkpoint> checkpoints;
  Belief last;           ///< after the last record
  bool partial = false;  ///< the rest is still being computed
  std::optional<Failure> failure;
  std::vector<AidRecord> aids;
  std::vector<std::string> notices;  ///< what this run left out or assumed, beyond the log's own notices
  std::shared_ptr<const Log> filtered_log;
  std::vector<GyroRecord> gyro;
  std::vector<CalibrationRecord> calibration;  ///< one for each record, if the filter learns
  std::vector<Anchor> anchors;                 ///< one for each scan that was matched
  /// Set if the frames are those of a user's own filter. The checkpoint then only holds the models.
  std::shared_ptr<const RecordedFilter> recorded;

  /// Its streams' models and settings.
  [[nodiscard]] const Setup& setup() const;
  /// Of a LandmarkEstimate or a TrueLandmark.
  template <typename Landmark>
  [[nodiscard]] LandmarkKind kind_of(const Landmark& landmark) const {
    return landmark.kind.value_or(landmark_kind);
  }

  /// The log as the filter took it. Under a delay, its frames are not those of the experiment's.
  [[nodiscard]] const Log& log() const { return filtered_log ? *filtered_log : *experiment.log; }
  [[nodiscard]] const Parameters& parameters() const { return experiment.parameters; }
  [[nodiscard]] std::span<const Decision> decisions_at(std::size_t frame) const {
    return std::span(decisions).subspan(frames[frame].first_decision, frames[frame].decision_count);
  }
};

struct RunOptions {
  Progress progress = {};
  /// Bytes for checkpoints. With 0 there is only the first, which suits a run that nobody will scrub.
  std::size_t checkpoint_budget = 0;
  /// If set, gets a partial copy of a slow run a few times a second.
  std::function<void(std::shared_ptr<const Run>)> on_partial = nullptr;
};

inline constexpr std::size_t interactive_checkpoint_budget = std::size_t{200} << 20U;

/// Throws Cancelled, or an InputError for a list parameter that cannot be read or a delay that cannot be. A
/// numerical fault is no exception: it ends the run and is told in Run::failure.
[[nodiscard]] std::shared_ptr<const Run> compute_run(const Experiment& experiment,
                                                     const RunOptions& options = {});

}  // namespace slamscope
