#pragma once

#include <memory>
#include <vector>

#include "core/run/run.h"
#include "core/run/snapshot.h"

namespace slamscope {

/// Reaches any frame of a run, with the same bits by every route: it steps on from where it stands, or from
/// the checkpoint before. For use by one thread.
class Replay {
 public:
  explicit Replay(std::shared_ptr<const Run> run);
  Replay(Replay&&) noexcept;
  Replay& operator=(Replay&&) noexcept;
  ~Replay();

  [[nodiscard]] const std::shared_ptr<const Run>& run() const { return run_; }

  /// `frame` must have a record. May throw Cancelled, after which the replay is still usable.
  [[nodiscard]] std::shared_ptr<const Snapshot> snapshot(std::size_t frame,
                                                         const SnapshotRequest& request = {},
                                                         const Progress& progress = {});

 private:
  std::shared_ptr<const Run> run_;
  std::unique_ptr<Stepper> stepper_;
};

/// The last frame at or before `frame` with sightings or a scan, looking back `seconds` at most; else
/// `frame`. Where odometry is faster than the sensor, this keeps the sightings on screen between two scans.
[[nodiscard]] std::size_t last_sensed_frame(const Run& run, std::size_t frame, double seconds = 0.6);

/// The scan that the segments of a snapshot, which must have some, refer to.
[[nodiscard]] const std::shared_ptr<const Scan>& analysed_scan(const Run& run, const Snapshot& snapshot);

/// The map at one frame, for plots over time.
struct MapSample {
  std::size_t frame = 0;
  std::vector<LandmarkEstimate> landmarks;
};

/// Replays the run once, and keeps the map (or only landmark `id`) at up to `samples` evenly spread frames.
[[nodiscard]] std::vector<MapSample> map_history(const Run& run, int id = no_id, std::size_t samples = 400,
                                                 const Progress& progress = {});

}  // namespace slamscope
