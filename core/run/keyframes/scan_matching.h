#pragma once

#include "core/experiment/sensing.h"
#include "core/run/correction.h"
#include "core/run/keyframes/match_view.h"
#include "core/scans/matching/keyframe_tree.h"

namespace slamscope {

/// Where the scan matches of a frame go: after its other sightings.
struct MatchOutput {
  Sensing& sensing;
  std::vector<Decision>& decisions;
  Correction& correction;
  MapUpkeep& upkeep;
  ScanStep& step;
};

/// One stream whose sightings are scan matches, and whose landmarks are keyframes.
///
/// Each scan is tracked on the submap around one keyframe, the anchor. When the robot leaves that behind, the
/// scan is also laid on the submaps of earlier passes, and the nearest keyframe becomes the anchor. Only
/// where none is near does the scan become a keyframe itself.
class ScanMatching {
 public:
  ScanMatching(const Setup& setup, const SensorSetup& sensor);

  /// Does nothing unless the frame has a scan of this stream.
  void take_scan(StepContext& step, MatchOutput& output);

  [[nodiscard]] std::size_t bytes() const { return tree_.size() * sizeof(scan_match::KeyframeTree::Node); }

 private:
  /// A wide search's match, which waits for another to agree. Both poses are the sensor's, in the world.
  struct Unconfirmed {
    Pose believed;
    Pose matched;
    int age = 0;  ///< in anchors
  };

  // scan_matching.cpp
  /// Returns the scan's overlap with its submap.
  double track(StepContext& step, MatchOutput& output);
  void widen_prediction(StepContext& step, MatchOutput& output, const scan_match::Track& track,
                        const Pose& expected);
  /// Makes this the sighting in hand. The user's override, if there is one, replaces the decision.
  void add_sighting(StepContext& step, MatchOutput& output, const MatchView& match,
                    const Decision& decision) const;
  [[nodiscard]] static std::optional<Outcome> override_of(const StepContext& step, int sighting);
  /// The sensor's pose in a keyframe's frame, and its covariance.
  [[nodiscard]] static Pose seen_from(const StepContext& step, int id);
  [[nodiscard]] static Matrix3 covariance_from(const StepContext& step, int id);

  // keyframe_upkeep.cpp
  /// 1 at the distance or the turn at which a keyframe is due.
  [[nodiscard]] double separation(const Pose& from_keyframe) const;
  void move_on(StepContext& step, MatchOutput& output, double near_enough);
  /// Returns the keyframes that the pose is now known against.
  std::vector<int> close_loops(StepContext& step, MatchOutput& output);
  [[nodiscard]] std::vector<int> loop_candidates(const StepContext& step) const;
  bool is_confirmed(const Unconfirmed& match);
  void add_keyframe(StepContext& step, MatchOutput& output);
  void anchor_on(const StepContext& step, int keyframe);
  [[nodiscard]] scan_match::SubmapScans scans_of(const StepContext& step,
                                                 std::span<const int> keyframes) const;
  [[nodiscard]] const scan_match::Constants& constants() const { return matcher_->settings().constants; }

  int stream_;
  std::shared_ptr<scan_match::ScanMatcher> matcher_;
  double keyframe_distance_;  ///< [m]
  double view_ = 2 * pi;      ///< the angle that a scan covers [rad]

  scan_match::KeyframeTree tree_;
  int anchor_id_ = no_id;
  std::vector<int> neighbours_;  ///< the keyframes of the anchor's submap, itself first
  scan_match::SubmapScans submap_;
  std::optional<scan_match::PlacedScan> previous_;  ///< in the anchor's frame
  Pose previous_step_ = Pose::Zero();
  int scans_in_reverse_ = 0;                ///< in a row
  Matrix3 shared_error_ = Matrix3::Zero();  ///< of the latest match and the next, in the world's axes
  std::vector<Unconfirmed> unconfirmed_;
};

}  // namespace slamscope
