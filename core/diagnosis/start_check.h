#pragma once

#include "core/diagnosis/findings.h"
#include "core/diagnosis/known_map.h"

namespace slamscope::faults {

/// The robot's first pose by a map or by the fixes.
struct MeasuredStart {
  Pose pose;
  double tolerance;          ///< [m]
  double heading_tolerance;  ///< [rad]
};

/// Empty unless the filter is held to the map or to fixes, is told its start, and the log's opening shows it.
[[nodiscard]] std::optional<MeasuredStart> measure_start(const Comparison& comparison,
                                                         const Experiment& experiment,
                                                         const MapFit& on_the_map);

/// Whether the filter, with `fixes`, is told a start that contradicts it.
[[nodiscard]] std::optional<Finding> find_wrong_start(const std::optional<MeasuredStart>& measured,
                                                      const Experiment& experiment, const Assignments& fixes);

/// With no fixes to hold it against, a compass is held against the map, or else against the stated start.
[[nodiscard]] std::optional<Finding> find_compass_offset(const Comparison& comparison,
                                                         const Experiment& experiment,
                                                         const MapFit& on_the_map);

}  // namespace slamscope::faults
