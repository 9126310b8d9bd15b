#pragma once

#include <map>
#include <mutex>

#include "core/scans/corrected_scans.h"
#include "core/scans/matching/loop_matching.h"

namespace slamscope::scan_match {

/// The scan of a frame, at a pose.
struct PlacedScan {
  std::size_t frame;
  Pose pose;
};

/// A submap's scans in the frame of its keyframe, which comes first. Null stands for a given map.
using SubmapScans = std::shared_ptr<const std::vector<PlacedScan>>;

/// Matches the scans of one stream, and remembers each result. A run's checkpoints share one, from any
/// thread, so a replay repeats no match.
class ScanMatcher {
 public:
  /// `given` is the map to localize on, if any.
  ScanMatcher(std::shared_ptr<const Log> log, CorrectedScans scans, const Settings& settings,
              const Surfels& given);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] std::shared_ptr<const Surfels> keyframe_surfels(std::size_t frame);
  [[nodiscard]] Surfels surfels(std::size_t frame) const;
  [[nodiscard]] Surfels surfels(const SubmapScans& submap);

  /// `previous` is the scan before, in the submap's frame.
  [[nodiscard]] Track track(std::size_t frame, const SubmapScans& submap, const Guesses& guesses,
                            const std::optional<PlacedScan>& previous);

  /// `scan` is placed in the frame of `current`, and `guess` in that of `old`.
  [[nodiscard]] LoopMatch close_loop(const PlacedScan& scan, const SubmapScans& current,
                                     const SubmapScans& old, const Pose& guess, const Matrix3& of_guess);

 private:
  template <typename Key, typename Value, typename Compute>
  Value remembered(std::map<Key, Value>& results, const Key& key, const Compute& compute);
  [[nodiscard]] std::shared_ptr<const Submap> tracked_submap(const SubmapScans& scans);
  [[nodiscard]] ConflictAt conflicts(std::size_t frame, const std::optional<PlacedScan>& with) const;

  std::shared_ptr<const Log> log_;
  CorrectedScans scans_;
  Settings settings_;
  std::shared_ptr<const Submap> given_;

  std::mutex mutex_;  ///< for all below; never held during a match
  std::map<std::size_t, std::shared_ptr<const Surfels>> keyframes_;
  std::map<std::size_t, Track> tracks_;
  std::map<std::pair<std::size_t, std::size_t>, LoopMatch> loops_;  ///< by the frames of scan and keyframe
  SubmapScans tracked_scans_;
  std::shared_ptr<const Submap> tracked_;
};

}  // namespace slamscope::scan_match
