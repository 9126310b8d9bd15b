#pragma once

#include "core/scans/matching/scan_matcher.h"

namespace slamscope {

/// One scan match, for display. Poses are the sensor's, in the frame of the keyframe.
struct MatchView {
  std::shared_ptr<scan_match::ScanMatcher> matcher;  ///< gives the surfels of the scan and of the submap
  std::size_t frame;
  scan_match::SubmapScans submap;
  Pose before;  ///< as the filter expected it
  scan_match::Alignment after;
};

}  // namespace slamscope
