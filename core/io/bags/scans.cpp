#include <algorithm>
#include <limits>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

/// Its beams run anticlockwise. Empty if it has none, or their angles make no sense.
std::optional<Scan> scan_in(const Value& message, const Scan* before) {
  const std::vector<double>& ranges = message["ranges"].numbers;
  const double step = message["angle_increment"].number;
  const double span = step * (static_cast<double>(ranges.size()) - 1);
  const double first = message["angle_min"].number + std::min(span, 0.0);
  if (ranges.empty() || step == 0 || !(std::abs(span) < 7) || !(std::abs(first) < 14)) return std::nullopt;

  Scan scan;
  std::vector<double> angles(ranges.size());
  for (std::size_t i = 0; i < angles.size(); ++i) angles[i] = first + std::abs(step) * static_cast<double>(i);
  scan.angles = before != nullptr && *before->angles == angles
                    ? before->angles
                    : std::make_shared<const std::vector<double>>(std::move(angles));
  const double least = std::max(0.0, message["range_min"].number);
  const double most = message["range_max"].number > least ? std::min(message["range_max"].number, 1e6) : 1e6;
  scan.ranges.reserve(ranges.size());
  for (const double range : ranges)
    scan.ranges.push_back(range > least && range < most ? static_cast<float>(range)
                                                        : std::numeric_limits<float>::quiet_NaN());
  const double interval = message["time_increment"].number;
  if (std::abs(interval) * static_cast<double>(ranges.size()) < 1)
    scan.beam_interval = step < 0 ? -interval : interval;
  if (step < 0) std::reverse(scan.ranges.begin(), scan.ranges.end());
  return scan;
}

}  // namespace

void read_scans(Reading& reading, const Topic& topic) {
  std::vector<Scan> scans;
  std::string frame;
  // The value is how long after its stamp the scan's first beam was measured [s].
  Series lags = reading.series(
      topic, "no beams, impossible angles or another scanner's frame",
      [&](const Value& message) -> std::optional<Vector3> {
        const std::string own_frame = frame_named(message["header"]["frame_id"].text);
        if (scans.empty()) frame = own_frame;
        std::optional<Scan> scan = scan_in(message, scans.empty() ? nullptr : &scans.back());
        if (!scan || own_frame != frame) return std::nullopt;
        const double sweep = scan->beam_interval * static_cast<double>(scan->ranges.size() - 1);
        scans.push_back(std::move(*scan));
        return Vector3(message["angle_increment"].number < 0 ? -sweep : 0, 0, 0);
      });
  if (scans.empty()) return;
  for (std::size_t i = 0; i < scans.size(); ++i)
    reading.reader.add_scan(lags.times[i] += from_seconds(lags.values[i].x()), std::move(scans[i]));
  reading.ledger.assumed(
      topic.name +
      ": a range outside its range_min and range_max counts as no return. Intensities are not used.");
  if (const std::optional<Transform3> mount = reading.mount_of(frame, topic)) {
    reading.suggest_sensor_mount(topic, *mount, true);
    if (const double tilt = std::acos(std::min(1.0, std::abs((*mount)(2, 2)))); tilt > radians(5))
      reading.notices.push_back("The scanner of " + topic.name + " is tilted by " +
                                format_number(degrees(tilt), 3) + "°, but its ranges are taken to be level.");
  }
}

}  // namespace slamscope::bags
