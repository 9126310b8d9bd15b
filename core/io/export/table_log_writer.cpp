#include "core/io/export/table_log_writer.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <charconv>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "core/io/text/columns.h"
#include "core/io/text/stamp.h"
#include "core/io/text/text_cells.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// Gathers rows, and writes only the columns that some row uses.
class SparseRows {
 public:
  void set(Column column, std::string text) {
    used_.set(static_cast<std::size_t>(column));
    rows_.back().emplace_back(column, std::move(text));
  }

  void set(const std::vector<Column>& columns, const Vector3& values) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const double value = values[static_cast<Eigen::Index>(i)];
      if (!std::isnan(value)) set(columns[i], format_number(value));
    }
  }

  void begin_row() { rows_.emplace_back(); }

  [[nodiscard]] std::string text() const {
    std::string text;
    append_line(text, [](Column column) { return spec_of(column).name; });
    for (const auto& row : rows_) {
      append_line(text, [&](Column column) {
        const auto cell =
            std::find_if(row.begin(), row.end(), [&](const auto& c) { return c.first == column; });
        return cell == row.end() ? std::string_view() : std::string_view(cell->second);
      });
    }
    return text;
  }

 private:
  void append_line(std::string& text, const std::function<std::string_view(Column)>& cell) const {
    for (std::size_t i = 0; i < column_count; ++i) {
      if (used_[i]) text.append(cell(static_cast<Column>(i))) += ',';
    }
    if (!text.empty()) text.back() = '\n';
  }

  std::vector<std::vector<std::pair<Column, std::string>>> rows_;
  std::bitset<column_count> used_;
};

template <typename Number>
std::string list_cell(const std::vector<Number>& values) {
  std::string text;
  std::array<char, 32> buffer{};
  for (const Number value : values) {
    if (!text.empty()) text += '|';
    text.append(buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr);
  }
  return text;
}

/// Whether the rows must say which stream they belong to.
bool names_streams(const Log& log) {
  return log.stream_count() > 1 || log.stream(0).name != Log().stream(0).name;
}

void write_sighting(const Log& log, const Sighting& sighting, SparseRows& rows) {
  const SensorStream stream = log.stream(sighting.stream);
  if (stream.kind == SightingKind::wall)
    throw InputError("a table log holds scans of walls, not fitted lines");
  if (names_streams(log)) rows.set(Column::sensor, cell_from_text(stream.name));
  if (sighting.id != no_id)
    rows.set(stream.ids_hidden ? Column::true_id : Column::id,
             sighting.id < 0 ? std::to_string(sighting.id) : cell_from_text(log.names.of(sighting.id)));
  if (stream.kind == SightingKind::tag) {
    rows.set({Column::tag_x, Column::tag_y, Column::tag_theta}, sighting.value);
    return;
  }
  if (stream.kind != SightingKind::bearing) rows.set({Column::range}, sighting.value);
  if (stream.kind != SightingKind::range) rows.set({Column::bearing}, Vector3(sighting.value.y(), 0, 0));
}

/// `previous` is of the same stream.
void write_scan(const Log& log, const Scan& scan, const Scan* previous, SparseRows& rows) {
  const SensorStream stream = log.stream(scan.stream);
  if (names_streams(log)) rows.set(Column::sensor, cell_from_text(stream.name));
  if (previous == nullptr || *previous->angles != *scan.angles)
    rows.set(Column::scan_angles, list_cell(*scan.angles));
  rows.set(Column::scan_ranges, list_cell(scan.ranges));
  if (!scan.partition.empty()) rows.set(Column::scan_partition, list_cell(scan.partition));
  if (!scan.labels.empty())
    rows.set(stream.ids_hidden ? Column::scan_true_labels : Column::scan_labels, list_cell(scan.labels));
}

void write_frames(const Log& log, SparseRows& rows) {
  const auto& kinds = control_columns();
  const auto control = std::ranges::find(kinds, log.control_kind, &ControlColumns::kind);
  std::vector<const Scan*> previous_scans(log.stream_count());
  const auto begin_row = [&](double time) {
    rows.begin_row();
    rows.set(Column::time, format_time(log.time_origin, time));
  };
  auto gyro = log.gyro.begin();
  const auto write_gyro_before = [&](double time) {
    for (; gyro != log.gyro.end() && gyro->time < time; ++gyro) {
      begin_row(gyro->time);
      rows.set(Column::gyro, format_number(gyro->rate));
    }
  };
  double share = 0;
  for (const Frame& frame : log.frames) {
    write_gyro_before(frame.time);
    begin_row(frame.time);
    // A control that measurements split is written once, where it ends.
    if (frame.control && (share += frame.control->share) > 1 - 1e-9) {
      rows.set(control->columns, frame.control->value);
      share = 0;
    }
    if (frame.gps) rows.set({Column::gps_x, Column::gps_y}, {frame.gps->x(), frame.gps->y(), 0});
    if (frame.gps && frame.gps_sigma > 0) rows.set(Column::gps_sigma, format_number(frame.gps_sigma));
    if (frame.compass) rows.set(Column::compass, format_number(*frame.compass));
    if (frame.truth) rows.set({Column::true_x, Column::true_y, Column::true_theta}, *frame.truth);
    if (frame.scan)
      write_scan(log, *frame.scan, std::exchange(previous_scans[frame.scan->stream], frame.scan.get()), rows);
    for (const Sighting& sighting : frame.sightings) {
      begin_row(frame.time);
      write_sighting(log, sighting, rows);
    }
  }
  write_gyro_before(std::numeric_limits<double>::infinity());
}

void write_landmark(const Log& log, const TrueLandmark& landmark, SparseRows& rows) {
  const LandmarkKind kind = log.kind_of(landmark);
  rows.begin_row();
  rows.set(Column::id, cell_from_text(log.names.of(landmark.id)));
  if (kind == LandmarkKind::wall) {
    rows.set({Column::wall_r, Column::wall_alpha}, landmark.value);
  } else {
    rows.set({Column::landmark_x, Column::landmark_y}, landmark.value);
  }
  if (kind == LandmarkKind::tag) rows.set(Column::landmark_theta, format_number(landmark.value.z()));
  if (landmark.diameter > 0) rows.set(Column::landmark_diameter, format_number(landmark.diameter));
  if (const auto& ends = landmark.extent) {
    rows.set({Column::wall_x1, Column::wall_y1}, {ends->from.x(), ends->from.y(), 0});
    rows.set({Column::wall_x2, Column::wall_y2}, {ends->to.x(), ends->to.y(), 0});
  }
}

}  // namespace

std::string table_log_text(const Log& log) {
  SparseRows rows;
  // A row for each stream keeps their order, whichever sees something first.
  for (int i = 0; i < log.stream_count() && names_streams(log); ++i) {
    rows.begin_row();
    rows.set(Column::sensor, cell_from_text(log.stream(i).name));
  }
  write_frames(log, rows);
  for (const TrueLandmark& landmark : log.landmarks) write_landmark(log, landmark, rows);
  for (const auto& [name, value] : log.suggestions) {
    rows.begin_row();
    rows.set(Column::suggestion, quoted_cell(std::string(name).append("=").append(value)));
  }
  return rows.text();
}

void write_table_log(const Log& log, const std::filesystem::path& path) {
  write_atomically(path, table_log_text(log));
}

}  // namespace slamscope
