#pragma once

#include <string>

#include "core/experiment/setup.h"

namespace slamscope {

struct FoundStart {
  Pose pose;           ///< the stated one, where the sightings do not tell
  Matrix3 covariance;  ///< wide, because the filter then uses the same sightings again
  std::string notice;  ///< what was found, or why nothing was
};

/// The first pose on the known map, from the first sightings: as few as settle it. It reads all of the setup
/// but what follows from the start.
[[nodiscard]] FoundStart find_start(const Setup& setup);

// What any search for the start says.
[[nodiscard]] FoundStart start_not_found(const Pose& stated, const std::string& cause);
/// The first pose is the one that is used.
[[nodiscard]] std::string ambiguous_start_notice(std::span<const Pose> poses);
/// A sentence without its end.
[[nodiscard]] std::string found_start_notice(const Pose& pose);

}  // namespace slamscope
