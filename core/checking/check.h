#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/estimates/trajectory_reader.h"
#include "core/run/run.h"
#include "core/run/snapshot.h"

namespace slamscope {

struct CheckResult {
  bool agrees = false;
  std::optional<std::size_t> first_divergent_frame;
  std::optional<std::string> likely_mistake;  ///< a value of `filter.mistake`
  std::optional<Phase> gap_opens_in;          ///< predict or update
  /// The settings under which Slamscope repeats the estimate, such as batch update or the mistake.
  Assignments reproduced_by;
  std::string explanation;  ///< a few sentences
};

/// Compares somebody's own estimate of this experiment with ours. Throws an InputError if its times do not
/// fit the log.
[[nodiscard]] CheckResult check_estimate(const Experiment& given, const std::vector<TrajectoryRow>& estimate,
                                         const Progress& progress = {});

}  // namespace slamscope
