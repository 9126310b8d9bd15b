#pragma once

#include <string>

#include "core/scans/wall_growing.h"

namespace slamscope::features {

/// Finds walls behind furniture, for `walls.method=grow`.
class RoomFinder final : public FrontEnd {
 public:
  explicit RoomFinder(const Parameters& parameters);
  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override;

 private:
  /// Why a line is not good enough; empty if it is.
  [[nodiscard]] std::string objection(const GrownWall& wall) const;

  View view_;
  WallScatter scatter_;  ///< a sigma of 0: from each scan
  double bridge_;
  std::size_t min_points_;
  bool prunes_after_;
  double min_length_;
  double max_sigma_angle_;
};

}  // namespace slamscope::features
