#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// A group of beams, and what became of it.
struct ScanSegment {
  std::vector<int> beams;
  bool kept = false;
  std::string reason;                ///< why it was kept or dropped, in a few words
  std::optional<Sighting> sighting;  ///< the trunk or line, if it got as far as a fit
  double diameter = 0;               ///< trunks [m]
};

/// A scan, explained. The kept segments, in order, are the frame's sightings.
struct ScanAnalysis {
  std::vector<ScanSegment> segments;
  /// The scan that the segments' beams refer to, if the log's own had to be corrected; else null.
  std::shared_ptr<const Scan> corrected = nullptr;
};

/// Turns a scan into sightings in the sensor's frame. A sighting takes its id from the scan's labels, if any.
class FrontEnd {
 public:
  virtual ~FrontEnd() = default;
  [[nodiscard]] virtual ScanAnalysis analyse(const Scan& scan) const = 0;
};

/// Walls where `sensor.kind` is `wall`, else trees. Beams beyond `sensor.max_range` or `.fov` are ignored.
/// Ranges and angles are corrected first, as `sensor.range_scale`, `.range_bias` and `.mirrored` say.
[[nodiscard]] std::shared_ptr<const FrontEnd> make_front_end(const Parameters& parameters);

}  // namespace slamscope
