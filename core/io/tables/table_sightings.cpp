#include "core/io/tables/table_sightings.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"
#include "core/io/text/text_cells.h"
#include "core/log/streams.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// The numbers of a cell such as "1.5|nan|2", in SI units.
std::vector<double> list_in_cell(const Records& records, std::size_t row, Column column) {
  std::vector<double> values;
  records.take(row, column);
  const std::size_t place = records.place_of(column);
  for (const double value : records.table().numbers(row, place))
    values.push_back(records.to_si(value, column));
  for (const std::string_view word :
       items_of_cell(records.table().is_text(row, place) ? records.text(row, column) : "")) {
    const std::optional<double> value = parse_cell(word);
    if (!value) records.refuse(row, column, "numbers with \"|\" between them");
    values.push_back(records.to_si(*value, column));
  }
  if (values.size() == 1 && std::isnan(values[0])) values.clear();
  return values;
}

std::vector<int> integers_in_cell(const Records& records, std::size_t row, Column column, int none,
                                  double most) {
  std::vector<int> integers;
  for (const double value : list_in_cell(records, row, column)) {
    if (value > most) records.refuse(row, column, "numbers up to " + format_number(most));
    integers.push_back(value >= 0 || (value == clutter_id && none == no_id) ? static_cast<int>(value) : none);
  }
  return integers;
}

SightingKind kind_of_point(const Vector3& value) {
  if (std::isnan(value.x())) return SightingKind::bearing;
  return std::isnan(value.y()) ? SightingKind::range : SightingKind::range_bearing;
}

std::optional<Vector3> read_offset(Records& records, std::size_t row) {
  const std::optional<Vector3> offset = records.group(row, {Column::seen_x, Column::seen_y});
  if (!offset) return std::nullopt;
  if (offset->isZero(0)) {
    records.leave_out(row, "a sighting at 0, 0, which is read as nothing seen");
    return std::nullopt;
  }
  return Vector3(offset->norm(), std::atan2(offset->y(), offset->x()), 0);
}

std::optional<Vector3> read_point(Records& records, std::size_t row) {
  if (!records.has(Column::range) && !records.has(Column::bearing)) return read_offset(records, row);
  const Vector3 value(records.number(row, Column::range), records.number(row, Column::bearing), 0);
  if (std::isnan(value.x()) && std::isnan(value.y())) return std::nullopt;
  if (value.x() == 0 || value.x() == records.to_si(-1, Column::range) || std::isinf(value.x())) {
    records.leave_out(row, "a range of 0, −1 or infinity, which is read as nothing seen");
    return std::nullopt;
  }
  if (value.x() < 0) records.note(row, "a negative range");
  if (std::abs(value.x()) > limits::magnitude) records.refuse(row, Column::range, "a number within ±1e12");
  if (std::abs(value.y()) > limits::magnitude) records.refuse(row, Column::bearing, "an angle");
  if (std::abs(value.y()) > 2 * pi + 0.2 && records.to_si(1, Column::bearing) == 1) {
    records.note(row,
                 "a bearing beyond 2π, which looks like degrees but is read as radians; for degrees, write "
                 "the header as \"bearing [deg]\"");
  }
  return value;
}

/// For the name of a stream that the log does not name.
std::string word_for_form(std::optional<SightingKind> kind) {
  if (!kind) return "scans";
  if (*kind == SightingKind::tag) return "tags";
  return *kind == SightingKind::range ? "ranges" : *kind == SightingKind::bearing ? "bearings" : "points";
}

}  // namespace

int TableSightings::add_sensor(const std::string& label, const std::string& where) {
  constexpr std::size_t most_sensors = 16;  // each has its own copy of the parameters

  if (sensors_.size() == most_sensors) {
    throw limits::Exceeded(
        where + ": " + in_quotes(label) + " is one sensor more than the limit of " +
        std::to_string(most_sensors) +
        ". If these are not names of sensors, read them as one sensor (import.streams=single)");
  }
  sensors_.push_back({label});
  return static_cast<int>(sensors_.size()) - 1;
}

int TableSightings::sensor_of(const Records& records, std::size_t row) {
  const bool is_named = all_streams_ && records.holds(row, Column::sensor);
  if (is_named) records.take(row, Column::sensor);
  const std::string label = is_named ? text_from_cell(records.text(row, Column::sensor)) : label_;
  const auto known = std::ranges::find(sensors_, label, &Sensor::label);
  return known != sensors_.end() ? static_cast<int>(known - sensors_.begin())
                                 : add_sensor(label, records.table().where(row));
}

void TableSightings::declare_sensor(const Records& records, std::size_t row) {
  const int index = sensor_of(records, row);
  sensors_[index].is_declared = true;
}

void TableSightings::space_beams(const Records& records, std::size_t row, std::size_t beams, Sensor& sensor) {
  if (records.holds(row, Column::scan_first) || !sensor.angles) {
    sensor.first_angle = records.required(row, Column::scan_first);
    sensor.angle_step = records.required(row, Column::scan_step);
  }
  if (sensor.angle_step == 0 || std::abs(sensor.first_angle) > 7 ||
      std::abs(sensor.angle_step) * static_cast<double>(beams - 1) > 7)
    records.refuse(row, Column::scan_step,
                   "a first angle and a step that keep the scan within one turn; are they in degrees?");
  std::vector<double> angles(beams);
  for (std::size_t i = 0; i < beams; ++i)
    angles[i] = sensor.first_angle + sensor.angle_step * static_cast<double>(i);
  if (!sensor.angles || *sensor.angles != angles)
    sensor.angles = std::make_shared<const std::vector<double>>(std::move(angles));
}

std::optional<Scan> TableSightings::read_scan(const Records& records, std::size_t row) {
  std::vector<double> angles = list_in_cell(records, row, Column::scan_angles);
  const std::vector<double> ranges = list_in_cell(records, row, Column::scan_ranges);
  if (angles.empty() && ranges.empty()) return std::nullopt;
  const int index = sensor_of(records, row);
  Sensor& sensor = sensors_[index];
  if (!angles.empty()) {
    if (!std::ranges::all_of(angles, [](double angle) { return std::abs(angle) < 100; }))
      records.refuse(row, Column::scan_angles, "angles in radians");
    latest_angles_ = sensor.angles = std::make_shared<const std::vector<double>>(std::move(angles));
  }
  if (ranges.empty()) return std::nullopt;
  if (!records.has(Column::scan_angles)) space_beams(records, row, ranges.size(), sensor);
  if (!sensor.angles) sensor.angles = latest_angles_;
  if (!sensor.angles || sensor.angles->size() != ranges.size()) {
    records.refuse(row, Column::scan_ranges, "one range for each of the scan_angles on this row or above it");
  }
  const bool hidden = records.holds(row, Column::scan_true_labels);
  sensor.hidden_labels |= hidden;
  Scan scan{
      sensor.angles,
      {},
      integers_in_cell(records, row, Column::scan_partition, 0, limits::beams),
      integers_in_cell(records, row, hidden ? Column::scan_true_labels : Column::scan_labels, no_id, 2e9)};
  if (!scan.partition.empty() && scan.partition.size() != ranges.size())
    records.refuse(row, Column::scan_partition, "one number for each range");
  scan.ranges.reserve(ranges.size());
  for (const double range : ranges) {
    scan.ranges.push_back(range > 0 && range < limits::magnitude ? static_cast<float>(range)
                                                                 : std::numeric_limits<float>::quiet_NaN());
  }
  scan.stream = index;
  return scan;
}

void TableSightings::add_scan(Timestamp time, Scan scan) {
  const auto known = std::ranges::find(sensors_, label_, &Sensor::label);
  scan.stream =
      known != sensors_.end() ? static_cast<int>(known - sensors_.begin()) : add_sensor(label_, label_);
  ++sensors_[scan.stream].counts[std::nullopt];
  scans_.emplace_back(time, std::move(scan));
}

bool TableSightings::read_row(Records& records, const TableLayout& layout, std::size_t row, Timestamp time,
                              IdReader& ids, LogBuilder& /*builder*/) {
  static const std::vector<Column> tag_columns = {Column::tag_x, Column::tag_y, Column::tag_theta};
  std::optional<Scan> scan = layout.scans ? read_scan(records, row) : std::nullopt;
  const bool scanned = scan.has_value();
  if (scan) {
    ++sensors_[scan->stream].counts[std::nullopt];
    scans_.emplace_back(time, std::move(*scan));
  }
  std::optional<Vector3> value = layout.tags ? records.group(row, tag_columns) : std::nullopt;
  const bool is_tag = value.has_value();
  if (!value && (layout.points || layout.offsets)) value = read_point(records, row);
  if (!value) return scanned;

  Seen seen{
      time, {*value, ids.read(records, row, Column::id)}, is_tag ? SightingKind::tag : kind_of_point(*value)};
  seen.sighting.stream = sensor_of(records, row);
  seen.may_be_dropout =
      value->hasNaN() && (!all_streams_ || (records.has(Column::range) && records.has(Column::bearing)));
  Sensor& sensor = sensors_[seen.sighting.stream];
  sensor.open_ids |= seen.sighting.id != no_id;
  if (!sensor.open_ids) {
    seen.sighting.id = ids.read(records, row, Column::true_id);
    sensor.hidden_ids |= seen.sighting.id != no_id;
  }
  ++sensor.counts[seen.kind];
  sightings_.push_back(std::move(seen));
  return true;
}

void TableSightings::keep_one_kind(const std::string& name, Ledger& ledger, Log& log) {
  if (sightings_.empty()) return;
  auto& counts = sensors_.front().counts;
  const bool has_tags = counts.contains(SightingKind::tag);
  const bool has_points = counts.contains(SightingKind::range_bearing);
  // Scans give points or walls, which only sightings by range and bearing can share a stream with.
  if (!scans_.empty() && !has_points) {
    ledger.report_ignored(log, "The log has " + counted(scans_.size(), "scan") + ", which a run on its " +
                                   (has_tags ? "tags" : "lone ranges or bearings") +
                                   " does not use. Read all sensors instead (import.streams=all).");
    scans_.clear();
    counts.erase(std::nullopt);
  }
  if (counts.size() - counts.count(std::nullopt) > 1 && (has_tags || !has_points)) {
    throw InputError(name + ": the log mixes " +
                     (has_tags ? "tags and points" : "ranges alone and bearings alone") +
                     "; to use both, read all sensors (import.streams=all)");
  }
}

void TableSightings::drop_incomplete_points(Ledger& ledger, Log& log) {
  const std::size_t dropped = std::erase_if(sightings_, [&](const Seen& seen) {
    auto& counts = sensors_[seen.sighting.stream].counts;
    if (!seen.may_be_dropout || !counts.contains(SightingKind::range_bearing)) return false;
    if (--counts[seen.kind] == 0) counts.erase(seen.kind);
    return true;
  });
  if (dropped > 0)
    ledger.report_ignored(log, "Sightings that lack their range or their bearing are left out: " +
                                   std::to_string(dropped) + ".");
}

void TableSightings::make_streams(Log& log) {
  const bool maps_walls = log.sighting_kind == SightingKind::wall ||
                          std::ranges::any_of(log.landmarks, [](const TrueLandmark& landmark) {
                            return landmark.kind == LandmarkKind::wall;
                          });
  std::vector<SensorStream> streams;
  for (Sensor& sensor : sensors_) {
    std::vector<Form> forms;
    for (const Seen& seen : sightings_) {
      if (forms.size() == sensor.counts.size() - sensor.counts.count(std::nullopt)) break;
      if (&sensors_[seen.sighting.stream] == &sensor && std::ranges::count(forms, seen.kind) == 0)
        forms.emplace_back(seen.kind);
    }
    if (sensor.counts.contains(std::nullopt) || (forms.empty() && sensor.is_declared)) forms.emplace_back();
    for (const Form& form : forms) {
      if (all_streams_ || streams.empty()) {
        const bool needs_word = sensor.label.empty() || form != forms.front();
        streams.push_back(
            {stream_name_for(sensor.label + (needs_word ? " " + word_for_form(form) : ""), streams),
             form.value_or(maps_walls ? SightingKind::wall : SightingKind::range_bearing)});
      }
      streams.back().ids_hidden |= form ? sensor.hidden_ids : sensor.hidden_labels;
      sensor.streams[form] = static_cast<int>(streams.size()) - 1;
    }
  }
  if (streams.empty()) {
    if (log.sighting_kind == SightingKind::wall) log.sighting_kind = SightingKind::range_bearing;
    return;
  }
  log.sighting_kind = streams.front().kind;
  log.ids_hidden = streams.front().ids_hidden;
  if (streams.size() > 1 || streams_of("").empty()) log.streams = std::move(streams);
}

void TableSightings::finish(const std::string& name, LogBuilder& builder, Log& log) {
  if (!all_streams_) keep_one_kind(name, builder.ledger(), log);
  drop_incomplete_points(builder.ledger(), log);
  make_streams(log);
  for (auto& [time, scan] : scans_) {
    scan.stream = sensors_[scan.stream].streams.at(std::nullopt);
    builder.add_scan(time, std::move(scan));
  }
  for (Seen& seen : sightings_) {
    seen.sighting.stream = sensors_[seen.sighting.stream].streams.at(seen.kind);
    builder.add_sighting(seen.time, seen.sighting);
  }
}

std::vector<int> TableSightings::streams_of(const std::string& label) const {
  std::vector<int> streams;
  const auto sensor = std::ranges::find(sensors_, label, &Sensor::label);
  if (sensor == sensors_.end()) return streams;
  for (const auto& entry : sensor->streams) streams.push_back(entry.second);
  return streams;
}

}  // namespace slamscope
