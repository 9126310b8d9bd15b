#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "core/experiment/source.h"

namespace slamscope::test {

/// A student's EKF SLAM with whole matrices, for a log of increments, ranges and bearings. It shares no model
/// with Slamscope, and records itself with the C++ recorder.
struct TracedEkf {
  std::set<std::string> bugs = {};
  Point motion_sigma{0.03, 0.012};
  Point sensor_sigma{0.15, 0.02};
  bool gives_ids = true;
  bool gives_matrices = false;  ///< z, H, the innovation, K and R, each with the bearing first
  bool is_batch = false;
  bool has_signatures = false;
  bool noise_grows_with_range = false;
  double per_metre = 1;
  double per_radian = 1;
  std::size_t frames = -1;

  void record(const Log& log, const std::filesystem::path& file) const;
};

}  // namespace slamscope::test
