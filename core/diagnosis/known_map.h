#pragma once

#include "core/diagnosis/comparison/local_maps.h"
#include "core/diagnosis/findings.h"

// A given map says how long a metre is and which way is left, but it may itself be wrong.
namespace slamscope::faults {

/// Takes the scale and the handedness of a source's map into the comparison. Returns whether the map is one
/// of the place that the source saw; if plainly not, the report says so.
bool measure_by_the_map(Comparison& comparison, std::size_t source, FaultReport& report);

/// The source's local maps, laid rigidly on the given one, as closely as they fit it.
struct MapFit {
  std::vector<LocalMap> maps;
  double tolerance = 0;  ///< [m]
};
[[nodiscard]] MapFit fit_to_the_map(const Comparison& comparison, std::size_t source);

/// Landmarks that are seen elsewhere than the map has them: misplaced, or with their ids swapped.
[[nodiscard]] std::vector<Finding> find_map_errors(const MotionSource& source, const MapFit& fit,
                                                   const Log& log);

}  // namespace slamscope::faults
