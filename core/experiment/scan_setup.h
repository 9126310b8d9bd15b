#pragma once

#include "core/experiment/setup.h"
#include "core/scans/matching/icp.h"

// What scan matching takes from an experiment.
namespace slamscope {

[[nodiscard]] double match_gate(const SensorSetup& sensor);
[[nodiscard]] scan_match::Settings match_settings(const Log& log, const SensorSetup& sensor);

/// The first stream that localizes by matching its scans to a given map; null if none does.
[[nodiscard]] const SensorSetup* scanner_on_given_map(const Setup& setup);

/// That map: the log's occupancy grid, or else its true walls.
[[nodiscard]] scan_match::Surfels given_surfels(const Log& log, const scan_match::Constants& constants);

/// The experiment with walls or pillars wherever it matches scans, for work that needs sightings which do not
/// depend on the filter.
[[nodiscard]] Experiment with_landmarks_for_scans(Experiment experiment);

}  // namespace slamscope
