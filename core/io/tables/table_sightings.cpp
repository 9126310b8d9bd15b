#include "core/io/tables/table_sightings.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// The numbers of a cell such as "1.5|nan|2", in SI units.
std::vector<double> list_in_cell(const Records& records, std::size_t row, Column column) {
  std::vector<double> values;
  records.take(row, column);
  for (const std::string_view word : split(records.text(row, column), "| ")) {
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

}  // namespace

std::optional<Vector3> TableSightings::read_point(Records& records, std::size_t row) {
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
  ++counts_[kind_of_point(value)];
  return value;
}

std::optional<Vector3> TableSightings::read_offset(Records& records, std::size_t row) {
  const std::optional<Vector3> offset = records.group(row, {Column::seen_x, Column::seen_y});
  if (!offset) return std::nullopt;
  if (offset->isZero(0)) {
    records.leave_out(row, "a sighting at 0, 0, which is read as nothing seen");
    return std::nullopt;
  }
  ++counts_[SightingKind::range_bearing];
  return Vector3(offset->norm(), std::atan2(offset->y(), offset->x()), 0);
}

void TableSightings::space_beams(const Records& records, std::size_t row, std::size_t beams) {
  if (!is_missing(records.text(row, Column::scan_first)) || !angles_) {
    first_angle_ = records.required(row, Column::scan_first);
    angle_step_ = records.required(row, Column::scan_step);
  }
  if (angle_step_ == 0 || std::abs(first_angle_) > 7 ||
      std::abs(angle_step_) * static_cast<double>(beams - 1) > 7)
    records.refuse(row, Column::scan_step,
                   "a first angle and a step that keep the scan within one turn; are they in degrees?");
  std::vector<double> angles(beams);
  for (std::size_t i = 0; i < beams; ++i) angles[i] = first_angle_ + angle_step_ * static_cast<double>(i);
  if (!angles_ || *angles_ != angles)
    angles_ = std::make_shared<const std::vector<double>>(std::move(angles));
}

std::optional<Scan> TableSightings::read_scan(const Records& records, std::size_t row) {
  if (std::vector<double> angles = list_in_cell(records, row, Column::scan_angles); !angles.empty()) {
    if (!std::all_of(angles.begin(), angles.end(), [](double angle) { return std::abs(angle) < 100; })) {
      records.refuse(row, Column::scan_angles, "angles in radians");
    }
    angles_ = std::make_shared<const std::vector<double>>(std::move(angles));
  }
  const std::vector<double> ranges = list_in_cell(records, row, Column::scan_ranges);
  if (ranges.empty()) return std::nullopt;
  if (!records.has(Column::scan_angles)) space_beams(records, row, ranges.size());
  if (!angles_ || angles_->size() != ranges.size()) {
    records.refuse(row, Column::scan_ranges, "one range for each of the scan_angles on this row or above it");
  }
  const bool hidden = !is_missing(records.text(row, Column::scan_true_labels));
  hidden_ids_ |= hidden;
  Scan scan{
      angles_,
      {},
      integers_in_cell(records, row, Column::scan_partition, 0, limits::beams),
      integers_in_cell(records, row, hidden ? Column::scan_true_labels : Column::scan_labels, no_id, 2e9)};
  if (!scan.partition.empty() && scan.partition.size() != ranges.size())
    records.refuse(row, Column::scan_partition, "one number for each range");
  for (const double range : ranges) {
    scan.ranges.push_back(range > 0 && range < limits::magnitude ? static_cast<float>(range)
                                                                 : std::numeric_limits<float>::quiet_NaN());
  }
  return scan;
}

bool TableSightings::read_row(Records& records, const TableLayout& layout, std::size_t row, Stamp time,
                              IdReader& ids, LogBuilder& /*builder*/) {
  std::optional<Scan> scan = layout.scans ? read_scan(records, row) : std::nullopt;
  const bool scanned = scan.has_value();
  if (scan) scans_.emplace_back(time, std::move(*scan));
  std::optional<Vector3> value =
      layout.tags ? records.group(row, {Column::tag_x, Column::tag_y, Column::tag_theta}) : std::nullopt;
  if (value) ++counts_[SightingKind::tag];
  if (!value && (layout.points || layout.offsets)) value = read_point(records, row);
  if (!value) return scanned;

  int id = ids.read(records, row, Column::id);
  open_ids_ |= id != no_id;
  if (id == no_id && !open_ids_) {
    id = ids.read(records, row, Column::true_id);
    hidden_ids_ |= id != no_id;
  }
  sightings_.emplace_back(time, Sighting{*value, id});
  return true;
}

void TableSightings::finish(const std::string& name, LogBuilder& builder, Log& log) {
  log.ids_hidden = hidden_ids_;
  // Scans give points or walls, which only sightings by range and bearing can go with.
  if (!scans_.empty() && !counts_.empty() && !counts_.contains(SightingKind::range_bearing)) {
    report_ignored(log, "The log has " + counted(scans_.size(), "scan") + ", which a run on its " +
                            (counts_.contains(SightingKind::tag) ? "tags" : "lone ranges or bearings") +
                            " does not use: a run has one kind of sensor.");
    scans_.clear();
  }
  for (auto& [time, scan] : scans_) builder.add_scan(time, std::move(scan));
  if (counts_.empty()) return;
  if (counts_.size() > 1 &&
      (counts_.contains(SightingKind::tag) || !counts_.contains(SightingKind::range_bearing))) {
    throw InputError(
        name + ": the log mixes " +
        (counts_.contains(SightingKind::tag) ? "tags and points" : "ranges alone and bearings alone") +
        "; a run has one kind of sensor");
  }
  log.sighting_kind = counts_.begin()->first;
  for (const auto& [time, sighting] : sightings_) {
    if (log.sighting_kind != SightingKind::range_bearing || !sighting.value.hasNaN())
      builder.add_sighting(time, sighting);
  }
  if (const std::size_t halves = sightings_.size() - counts_.begin()->second; halves > 0) {
    report_ignored(log, "Sightings that lack their range or their bearing are left out: " +
                            std::to_string(halves) + ".");
  }
}

}  // namespace slamscope
