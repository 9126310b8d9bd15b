#pragma once

#include <memory>

#include "core/run/replay.h"
#include "widgets/drawing/live_grid.h"

namespace slamscope {

/// What the window shows of one frame.
struct FrameView {
  std::shared_ptr<const Snapshot> snapshot;
  std::shared_ptr<const Snapshot>
      sensed;  ///< the same, or a little earlier where this frame has no sightings
  SnapshotRequest request;
  /// The latest frame of each stream that has nothing in `sensed`, so that all sensors stay on screen.
  std::vector<std::shared_ptr<const Snapshot>> of_other_streams = {};
  std::shared_ptr<const KeyframeMap> keyframe_map = nullptr;
  /// As the frame found it, if its steps were asked for.
  std::shared_ptr<const KeyframeMap> keyframe_map_before = nullptr;
};

/// Reads frames of one run for the window. For one thread at a time.
class FrameReader {
 public:
  FrameReader(const std::shared_ptr<const Run>& run, const std::shared_ptr<const RunDrawing>& drawing);

  /// `frame` is clamped to the run; the view is empty if that has no frames.
  [[nodiscard]] FrameView read(std::size_t frame, const SnapshotRequest& request, const Progress& progress);

 private:
  Replay replay_;
  std::optional<LiveGrid> grid_;
  FrameView last_;
};

}  // namespace slamscope
