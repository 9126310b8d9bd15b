#pragma once

#include "core/run/snapshot.h"

namespace slamscope {

struct RecordedReading {
  int landmark = no_id;
  Vector3 value = Vector3::Zero();
  Vector3 innovation = Vector3::Zero();  ///< NaN unless it was matched
};

/// A filter whose frames are read back, and not computed again. For any thread.
class RecordedFilter {
 public:
  virtual ~RecordedFilter() = default;
  [[nodiscard]] virtual Snapshot snapshot(std::size_t frame, const SnapshotRequest& request) const = 0;
  [[nodiscard]] virtual std::vector<RecordedReading> readings(std::size_t frame) const = 0;
};

}  // namespace slamscope
