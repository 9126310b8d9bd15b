// Sightings: a detector's messages, whose fields are known by name, or the frames that it publishes.
#include <algorithm>

#include "core/io/bags/fields.h"
#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

struct Detection {
  std::size_t message = 0;
  CellValue id;
  std::string frame;
  Vector3 value;  ///< a position in that frame, or a range and a bearing
};

struct Detections {
  std::vector<Timing> timings;  ///< of each message, or of each stamp within it
  std::vector<Detection> all;
};

Detections detections_in_frames(const Transforms& transforms, Ledger& ledger) {
  std::vector<std::pair<Timing, Detection>> found;
  const std::vector<std::string> frames = transforms.landmark_frames();
  const auto number_of = [](const std::string& frame) {
    return frame.substr(frame.find_last_not_of("0123456789") + 1);
  };
  std::set<std::optional<double>> numbers = {std::nullopt};
  for (const std::string& frame : frames) numbers.insert(parse_number(number_of(frame)));
  for (const std::string& frame : frames) {
    const Transforms::Link* before = nullptr;
    for (const Transforms::Link& link : transforms.links().at(frame)) {
      if (before != nullptr && before->position == link.position)
        continue;  // published again, not seen again
      before = &link;
      found.emplace_back(link.timing, Detection{0, numbers.size() > frames.size() ? number_of(frame) : frame,
                                                *link.parent, link.position});
    }
  }
  std::ranges::stable_sort(found, {}, [](const auto& entry) { return entry.first.received; });
  Detections detections;
  for (auto& [timing, detection] : found) {
    detection.message = detections.timings.size();
    detections.timings.push_back(timing);
    detections.all.push_back(std::move(detection));
  }
  ledger.used("The frames " + some_of(frames) +
              " are landmarks. A transform that only repeats the last is left out.");
  return detections;
}

void account_for_fields(Reading& reading, const Topic& topic, const Fields& fields,
                        const std::vector<std::pair<std::optional<std::size_t>, std::string>>& read) {
  std::vector<std::string> used;
  std::vector<std::string> others;
  for (std::size_t i = 0; i < fields.names().size(); ++i) {
    const auto found = std::ranges::find_if(read, [&](const auto& entry) { return entry.first == i; });
    if (found != read.end()) {
      used.push_back(fields.names()[i] + " as " + found->second);
    } else if (!fields.names()[i].ends_with("frame_id")) {
      others.push_back(fields.names()[i]);
    }
  }
  reading.ledger.assumed(topic.name + ": the fields are read by their names: " + join(used, ", ") + ".");
  if (!others.empty())
    reading.ledger.ignored(topic.name +
                           " has fields that a sighting of a point does not use: " + some_of(others) + ".");
}

Detections detections_in_messages(Reading& reading, const Topic& topic, const Fields& fields,
                                  const SightingFields& at,
                                  const std::array<std::optional<std::size_t>, 2>& polar) {
  Detections detections;
  std::size_t unsound = 0;
  reading.recording.each(topic, [&](const Value& message, const Timing& timing) {
    const std::size_t rows = fields.rows_in(message);
    limits::check_count(rows, limits::sightings_per_frame, topic.name, "sightings in one message");
    const std::size_t earlier = detections.timings.size();
    for (std::size_t row = 0; row < rows; ++row) {
      Detection detection{0, at.id ? fields.value(message, row, *at.id) : CellValue(), "", Vector3::Zero()};
      if (!at.is_polar()) detection.value = at.position(fields, message, row);
      for (int i = 0; i < 2; ++i) {
        if (polar[i]) detection.value[i] = fields.number(message, row, *polar[i]);
      }
      for (const std::size_t column : at.frames) {
        if (const std::string frame = fields.text(message, row, column); !frame.empty())
          detection.frame = frame_named(frame);
      }
      if (!(detection.value.norm() < limits::magnitude) || (!at.is_polar() && detection.value.isZero(0))) {
        unsound += detection.id != CellValue() || !detection.value.hasNaN()
                       ? 1
                       : 0;  // else the message's list is empty
        continue;
      }
      const Nanoseconds own = fields.stamp(message, row);
      const Nanoseconds stamp = own == Nanoseconds() ? timing.stated : own;
      if (detections.timings.size() == earlier || detections.timings.back().stated != stamp)
        detections.timings.push_back({timing.received, stamp});
      detection.message = detections.timings.size() - 1;
      detections.all.push_back(std::move(detection));
    }
    if (detections.timings.size() == earlier && timing.stated != Nanoseconds())
      detections.timings.push_back(timing);
  });
  if (unsound > 0)
    reading.ledger.ignored(
        reading.notices.emplace_back(topic.name + ": " + counted(unsound, "sighting") +
                                     " with no finite value, or no position, cannot be used."));
  return detections;
}

/// With no transform: an optical frame has z ahead, x to the right and y down, and all that it sees is ahead.
Transform3 assumed_axes(Reading& reading, const Topic& topic, const Detections& detections) {
  const std::size_t ahead = std::ranges::count_if(detections.all, [](const Detection& seen) {
    return seen.value.z() > std::max(std::abs(seen.value.y()), 0.5 * std::abs(seen.value.x()));
  });
  if (!mentions(detections.all[0].frame, "optical") && 10 * ahead < 9 * detections.all.size())
    return Transform3::Identity();
  reading.notices.push_back("The positions of " + topic.name +
                            " are read as a camera's: z ahead, and x to the right.");
  return optical_axes();
}

/// A landmark's height does not change as a robot drives. In a frame with z up, one whose z does, and whose y
/// does not, was given in optical axes all the same.
bool are_optical_after_all(const Detections& detections, const Transform3& mount) {
  constexpr double least_change = 0.1;  // [m]
  constexpr double plainly = 3;
  if (mount(2, 2) < 0.7) return false;
  std::map<CellValue, std::array<Moments, 2>> by_id;
  for (const Detection& seen : detections.all) {
    for (const int axis : {0, 1}) by_id[seen.id][axis].add(seen.value[axis + 1]);
  }
  Point spread = Point::Zero();
  for (const auto& entry : by_id)
    spread += entry.second[0].count() * Point(*entry.second[0].deviation(), *entry.second[1].deviation());
  spread /= static_cast<double>(detections.all.size());
  return spread[1] > least_change && spread[1] > plainly * spread[0];
}

/// Projects the positions onto the ground, in the sensor's frame if there is one fixed sensor, and else in
/// the robot's.
void flatten_positions(Reading& reading, const Topic& topic, Detections& detections) {
  const std::string frame = detections.all[0].frame;
  const bool is_one_frame =
      std::ranges::all_of(detections.all, [&](const Detection& seen) { return seen.frame == frame; });
  std::optional<Transform3> mount = is_one_frame && reading.transforms.fixed(reading.base, frame)
                                        ? reading.mount_of(frame, topic)
                                        : std::nullopt;
  if (mount && are_optical_after_all(detections, *mount)) {
    mount = *mount * optical_axes();
    reading.notices.push_back(topic.name + " names the frame " + in_quotes(frame) +
                              ", whose z is up, but its positions have z ahead. They are read that way. On "
                              "the robot, give the camera's images their optical frame.");
  }
  const Pose sensor = mount ? reading.suggest_sensor_mount(topic, *mount, false) : Pose::Zero();
  std::optional<Transform3> assumed;
  for (Detection& seen : detections.all) {
    std::optional<Transform3> transform =
        mount ? mount
              : reading.transforms.between(reading.base, seen.frame, detections.timings[seen.message]);
    if (!transform && !assumed) {
      std::ignore = reading.mount_of(seen.frame, topic);  // which says so
      assumed = assumed_axes(reading, topic, detections);
    }
    const Point local = to_local(sensor, ((transform ? *transform : *assumed) * seen.value).head<2>());
    seen.value << local, 0;
  }
}

Heading with_its_unit(Column column, const std::string& field) {
  return {column, unit_in_heading(last_word_of(field), spec_of(column).dimension)};
}

}  // namespace

void read_sightings(Reading& reading, const Topic& topic) {
  const Fields fields(*reading.recording.type(topic));
  const SightingFields at(fields, topic);
  const bool is_polar = !is_transforms(topic) && at.is_polar();
  std::vector<Heading> meanings = {in_si(Column::seen_x), in_si(Column::seen_y)};
  Detections detections;
  if (is_transforms(topic)) {
    detections = detections_in_frames(reading.transforms, reading.ledger);
  } else if (is_polar) {
    meanings.clear();
    if (at.range) meanings.push_back(with_its_unit(Column::range, fields.names()[*at.range]));
    if (at.bearing) meanings.push_back(with_its_unit(Column::bearing, fields.names()[*at.bearing]));
    detections = detections_in_messages(
        reading, topic, fields, at, {at.range ? at.range : at.bearing, at.range ? at.bearing : std::nullopt});
    account_for_fields(reading, topic, fields, {{at.id, "id"}, {at.range, "range"}, {at.bearing, "bearing"}});
  } else {
    detections = detections_in_messages(reading, topic, fields, at, {});
    account_for_fields(reading, topic, fields, {{at.id, "id"}, {at.x, "x"}, {at.y, "y"}, {at.z, "z"}});
  }
  if (detections.all.empty()) return reading.notices.push_back(topic.name + " holds no sighting.");

  if (!is_polar) {
    flatten_positions(reading, topic, detections);
  } else if (const std::optional<Transform3> mount = reading.mount_of(detections.all[0].frame, topic)) {
    reading.suggest_sensor_mount(topic, *mount, true);
  }
  const std::vector<Nanoseconds> times =
      reading.clocks.times(topic.name + (is_transforms(topic) ? " (landmarks)" : ""), detections.timings);
  Series series;
  std::vector<CellValue> ids;
  for (Detection& seen : detections.all) {
    series.times.push_back(times[seen.message]);
    series.values.push_back(seen.value);
    if (at.id || is_transforms(topic)) ids.push_back(std::move(seen.id));
  }
  reading.hand_over(topic, series, meanings, ids);
}

}  // namespace slamscope::bags
