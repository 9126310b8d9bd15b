#pragma once

#include "core/io/bags/recording.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// A bag may hold several robots, each in a namespace with frames of its own. A log is of one.
struct Robots {
  std::string own;                  ///< such as "r1/"; empty for the one in no namespace
  std::vector<std::string> others;  ///< the same
  bool owns_transforms = false;     ///< `own` has a tf topic

  [[nodiscard]] bool is_foreign(const Topic& topic) const;
  [[nodiscard]] bool is_foreign_frame(const std::string& frame) const;
};

/// The own one is that of the topics that the user names, or else the one with the best odometry.
[[nodiscard]] Robots robots_in(Recording& recording, const Assignments& topic_wishes);

}  // namespace slamscope::bags
