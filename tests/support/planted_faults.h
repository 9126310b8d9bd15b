#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/experiment/source.h"

namespace slamscope::test {

/// The causes that plant() knows.
[[nodiscard]] std::vector<std::string> plantable_causes();

struct Planted {
  Experiment experiment;
  double size = 0;  ///< in the unit of the cause's parameter, or the time of an episode
};

/// Puts one fault of a random size into a log, whose own noise stays. Empty if the log lacks the source that
/// the fault needs. A mounting is planted by stating it wrongly; all else by editing the readings.
[[nodiscard]] std::optional<Planted> plant(const Experiment& sound, const std::string& cause, unsigned seed);

}  // namespace slamscope::test
