#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/run/run.h"

namespace slamscope {

/// A drive that would test what a log left untested.
struct TestDrive {
  /// A speed [m/s] and a turn rate [rad/s], held for some seconds.
  struct Leg {
    double speed = 0;
    double turn_rate = 0;
    double seconds = 0;
  };

  std::string title;
  std::string how;
  std::vector<Leg> legs;
  std::vector<std::string> parameters = {};  ///< that it would settle

  [[nodiscard]] double seconds() const;
  /// Ten poses a second.
  [[nodiscard]] std::vector<Pose> path() const;
  /// With its duration and what it settles.
  [[nodiscard]] std::string text() const;
};

/// The simplest that settles all those of them that a drive can, for a robot like this log's. Empty if there
/// are none.
[[nodiscard]] std::optional<TestDrive> test_drive_for(std::span<const std::string> all_untested,
                                                      const Log& log);

}  // namespace slamscope
