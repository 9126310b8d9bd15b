#include "core/experiment/landmark_limit.h"

#include <algorithm>
#include <unordered_set>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

std::size_t landmark_limit(const Log& log, const Parameters& parameters, int landmark_size, double allowed) {
  const std::size_t asked = parameters[key::map::max_landmarks];
  if (parameters[key::filter::task] != Task::slam && parameters[key::filter::task] != Task::mapping)
    return asked;
  // A triangle of doubles, three times over while it moves to a larger block; the dense algebra holds several
  // whole matrices.
  const double per_entry = parameters[key::filter::algebra] == Algebra::dense ? 48 : 12;
  const auto bytes_for = [&](std::size_t landmarks) {
    return per_entry * std::pow(static_cast<double>(landmarks) * landmark_size, 2);
  };
  if (bytes_for(asked) <= allowed) return asked;

  const auto fitting = static_cast<std::size_t>(std::sqrt(allowed / bytes_for(1)));
  std::unordered_set<int> ids;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) ids.insert(sighting.id);
  }
  if (ids.size() <= fitting) return fitting;
  throw InputError("a map of this log's " + std::to_string(ids.size()) + " landmarks needs about " +
                   format_number(bytes_for(ids.size()) / 1e9, 2) + " GB of memory, and only " +
                   format_number(allowed / 1e9, 2) + " GB may be used here, which holds " +
                   std::to_string(fitting));
}

}  // namespace slamscope
