#include "core/io/tables/table_log_reader.h"

#include <algorithm>
#include <cmath>

#include "core/io/corrupt_poses.h"
#include "core/io/gyro.h"
#include "core/io/import_parameters.h"
#include "core/io/landmark_kinds.h"
#include "core/io/ledger.h"
#include "core/io/suggestions.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"
#include "core/models/kinematics.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// A row of the map needs no time, but any reading does.
bool is_timed(const Records& records, const TableLayout& layout, std::size_t row) {
  const auto holds = [&](Column column) { return records.holds(row, column); };
  const auto is_reading = [](Column column) {
    return column != Column::id && column != Column::true_id && column != Column::suggestion &&
           column != Column::sensor &&
           std::find(map_columns().begin(), map_columns().end(), column) == map_columns().end();
  };
  return holds(Column::time) || std::any_of(layout.used.begin(), layout.used.end(),
                                            [&](Column c) { return is_reading(c) && holds(c); });
}

/// A file that was appended to by a second run goes back in time once, and then on again over the same times.
/// Returns the first control of that run.
std::optional<std::size_t> find_restart(std::span<const ControlReading> controls) {
  constexpr std::size_t shortest_run = 5;
  std::vector<std::size_t> starts = {0};
  for (std::size_t i = 1; i < controls.size(); ++i) {
    if (controls[i].time < controls[i - 1].time) starts.push_back(i);
  }
  if (starts.size() * shortest_run > controls.size()) return std::nullopt;  // the rows are in no order
  starts.push_back(controls.size());
  for (std::size_t k = 1; k + 1 < starts.size(); ++k) {
    const auto first = controls.subspan(starts[k - 1], starts[k] - starts[k - 1]);
    const auto second = controls.subspan(starts[k], starts[k + 1] - starts[k]);
    if (first.size() < shortest_run || second.size() < shortest_run) continue;
    const double overlap =
        std::min(first.back().time, second.back().time) - std::max(first[0].time, second[0].time);
    const double shorter = std::min(first.back().time - first[0].time, second.back().time - second[0].time);
    const bool is_copy = std::ranges::equal(
        first, second, [](const auto& a, const auto& b) { return a.time == b.time && a.value == b.value; });
    if (overlap > shorter / 2 && !is_copy) return starts[k];
  }
  return std::nullopt;
}

}  // namespace

TableLogReader::TableLogReader(const std::string& name, const Parameters& import, Ledger& ledger)
    : builder_(name, ledger),
      wheels_(import[key::import::wheels]),
      all_streams_(slamscope::reads_all_streams(import)),
      sightings_(all_streams_) {
  log_.name = name;
  log_.format = "table log";
}

void TableLogReader::read(Records& records, const TableLayout& layout, const Progress& progress) {
  if (layout.timed() && !records.has(Column::time)) records.refuse_columns("it has no column of times");
  records.check(layout.used);
  if (layout.timed()) records.check_time_digits();
  if (layout.truth) records.ignore_if_empty(Column::true_theta);
  if (layout.control != nullptr) {
    if (control_layout_.control != nullptr && control_layout_.control != layout.control)
      throw InputError(records.table().name() + ": this is a second kind of control, and a log has one");
    control_layout_ = layout;
    log_.control_kind = layout.control->kind;
  }
  const std::vector<std::size_t> rows = records.rows();
  timed_rows_.push_back({records.table(), {}});
  std::vector<std::size_t> control_rows;
  const std::size_t earlier_controls = controls_.size();
  for (const std::size_t row : rows) {
    if (row % 16384 == 0) progress.report(static_cast<double>(row) / static_cast<double>(rows.back() + 1));
    if (layout.map) read_map_row(records, row, ids_, log_);
    read_suggestion(records, row);
    if (layout.timed() && is_timed(records, layout, row)) {
      records.try_row(row, [&] { read_readings(records, layout, row); });
      control_rows.resize(controls_.size() - earlier_controls, row);
    } else if (records.holds(row, Column::sensor) && !records.holds(row, Column::id) &&
               !records.holds(row, Column::suggestion)) {
      sightings_.declare_sensor(records, row);
    }
  }
  if (const auto restart = find_restart(std::span(controls_).subspan(earlier_controls))) {
    const ControlReading* const control = &controls_[earlier_controls + *restart];
    records.table().refuse(control_rows[*restart],
                           "the time restarts, from " + format_time(control[-1].time) + " s back to " +
                               format_time(control->time) +
                               " s, so the file holds more than one run. Give each run a file of its own");
  }
  records.report(log_.notices);
  if (layout.vague_poses)
    log_.notices.push_back("The x, y and heading of " + records.table().name() +
                           " are read as odometry's, as the log has no other control.");
  if (const std::vector<std::string> others = records.others(layout.used); !others.empty()) {
    records.excuse_others(layout.used);
    builder_.ledger().report_ignored(
        log_, records.table().name() + " has columns that are not used: " + some_of(others) +
                  ". Slamscope does not know the name, or another column that it needs is missing.");
  }
}

void TableLogReader::note_source(const Table& table, const std::vector<std::size_t>& rows) {
  const TimedRows rewritten = std::exchange(timed_rows_.back(), {table, {}});
  auto source = rows.begin();
  for (const auto& [row, time] : rewritten.times) {
    while (source != rows.end() && table.line(*source) < rewritten.table.line(row)) ++source;
    if (source != rows.end() && table.line(*source) == rewritten.table.line(row))
      timed_rows_.back().times.emplace_back(*source++, time);
  }
}

void TableLogReader::suggest(const std::string& name, const std::string& value) {
  checked_.set(name, value);
  log_.suggestions[name] = checked_.text(name);
}

void TableLogReader::suggest_for_sensor(const std::string& name, const std::string& value) {
  if (!parameter(name).per_stream || !all_streams_) return suggest(name, value);
  Parameters::check(parameter(name), value);
  by_sensor_[sightings_.sensor()][name] = value;
}

/// With the first stream's under their plain names.
Assignments TableLogReader::stated_suggestions() const {
  Assignments of_sensors;
  for (const auto& [label, own] : by_sensor_) {
    for (const int stream : sightings_.streams_of(label)) of_sensors.merge(in_stream(own, log_, stream));
  }
  std::vector<std::string> names;
  names.reserve(log_.stream_count());
  for (int i = 0; i < log_.stream_count(); ++i) names.push_back(log_.stream(i).name);
  try {
    return overlay(of_sensors, with_plain_names(log_.suggestions, names));
  } catch (const InputError& error) {
    throw InputError(log_.name + ": it suggests " + error.what());
  }
}

/// What needs each control's duration, which only the finished frames have.
void TableLogReader::complete_controls() {
  if (control_layout_.lone_speed) use_gyro_as_turn(log_, builder_.ledger());
  if (!control_layout_.wheel_speeds) return;
  log_.control_kind = ControlKind::wheels;
  for (Frame& frame : log_.frames) {
    if (frame.control) frame.control->value *= frame.control->duration;
  }
  builder_.ledger().assumed("Each wheel's travel is its speed times the duration of the reading.");
}

void TableLogReader::add_scan(Timestamp time, Scan scan) {
  scan_times_.push_back(time);
  sightings_.add_scan(time, std::move(scan));
}

void TableLogReader::stand_in_for_odometry() {
  std::vector<Timestamp> times = scan_times_;
  for (const TimedRows& table : timed_rows_) {
    for (const auto& entry : table.times) times.push_back(entry.second);
  }
  if (times.empty()) return;
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  for (const Timestamp& time : times) controls_.push_back({time});
  log_.control_kind = ControlKind::holonomic_velocities;
  log_.suggestions.emplace(key::motion::sigma_v, "0.5");
  log_.suggestions.emplace(key::motion::sigma_omega, "0.5");
  log_.notices.emplace_back(
      "The log has no odometry, so only the sensors move the estimate. Set the motion noise to cover how "
      "fast the robot moves (motion.sigma_v, motion.sigma_omega).");
}

void TableLogReader::drop_corrupt_poses() {
  std::ranges::stable_sort(controls_, {}, &ControlReading::time);
  std::vector<Pose> poses;
  poses.reserve(controls_.size());
  for (const ControlReading& control : controls_) poses.push_back(control.value);
  const std::vector<bool> is_corrupt = corrupt_poses(poses);
  std::vector<std::string> times;
  std::vector<ControlReading> sound;
  for (std::size_t i = 0; i < controls_.size(); ++i)
    is_corrupt[i] ? times.push_back(format_time(controls_[i].time)) : sound.push_back(controls_[i]);
  if (times.empty() || sound.empty()) return;
  builder_.ledger().report_ignored(
      log_, "Corrupt odometry poses, far off the path, are left out: " + std::to_string(times.size()) +
                " of " + std::to_string(controls_.size()) + ", at the times " + some_of(times) + ".");
  builder_.ledger().repaired(log_.notices.back());
  controls_ = std::move(sound);
}

Log TableLogReader::finish() {
  if (controls_.empty() && may_lack_odometry_ && !has_truth_) stand_in_for_odometry();
  const bool has_controls = !controls_.empty();
  std::optional<Pose> first_pose;
  if (has_controls && control_layout_.poses) {
    drop_corrupt_poses();
    first_pose = poses_to_steps(controls_, builder_.ledger());
  }
  add_controls(std::move(controls_), wheels_, builder_, log_);
  sightings_.finish(log_.name, builder_, log_);
  ids_.report(log_.notices, builder_.ledger());
  log_.names = ids_.names();
  builder_.finish(log_);
  complete_controls();
  offer_unused_columns(timed_rows_, log_);
  const Assignments stated = log_.suggestions = stated_suggestions();
  suggest_a_start(first_pose);
  if (!has_controls) {
    const LogTraits traits = traits_of(log_);
    if (!traits.has_truth || traits.lacks_true_headings)
      throw InputError(log_.name + ": no row has a control or a true pose, so the robot never moves");
    assign(log_.suggestions, key::filter::task, Task::mapping);
  }
  log_.suggestions = overlay(log_.suggestions, stated);
  if (states_start(stated)) log_.start_from = Log::StartFrom::nothing;
  apply_stated_kinds();
  review_gyro(log_, builder_.ledger());
  return std::move(log_);
}

void TableLogReader::suggest_a_start(const std::optional<Pose>& first_odometry_pose) {
  if (suggest_start_from_truth(log_)) return;
  if (suggest_start_from_fixes(log_, 0)) {
    log_.suggestions[key::start::sigma_xy] = Parameters().text(key::gps::sigma);
    log_.suggestions[key::start::sigma_theta] = "10deg";
  } else if (first_odometry_pose && log_.landmarks.empty()) {
    suggest_start(log_, *first_odometry_pose);
  }
}

void TableLogReader::read_control(Records& records, const TableLayout& layout, std::size_t row,
                                  Timestamp time, bool sensed) {
  const std::vector<Column>& columns = layout.control->columns;
  if (layout.poses) {
    if (const auto pose = read_pose(records, row, {Column::odom_x, Column::odom_y, Column::odom_theta}, true))
      controls_.push_back({time, *pose});
  } else if (const auto value = records.group(row, columns)) {
    controls_.push_back({time, *value, sensed});
  } else if (!is_per_second(log_.control_kind) &&
             std::ranges::any_of(columns, [&](Column c) { return !std::isnan(records.number(row, c)); })) {
    // An incomplete speed is covered by the next one, but an incomplete increment would lose motion.
    for (const Column column : columns) std::ignore = records.required(row, column);
  }
}

void TableLogReader::read_fix(Records& records, const TableLayout& layout, std::size_t row, Timestamp time) {
  static const std::vector<Column> gps_columns = {Column::gps_x, Column::gps_y};
  std::optional<Point> fix;
  if (layout.geographic) {
    fix = geographic_.read(records, row);
    log_.fixes_are_geographic = true;
  } else if (const auto position = records.group(row, gps_columns)) {
    fix = position->head<2>();
  }
  if (!fix) return;
  const double sigma = records.holds(row, Column::gps_sigma) ? records.required(row, Column::gps_sigma) : 0;
  if (sigma < 0)
    records.note(row, "a negative gps_sigma, which is replaced by the general GPS sigma (gps.sigma)");
  builder_.add_gps(time, *fix, std::max(sigma, 0.0));
}

void TableLogReader::read_readings(Records& records, const TableLayout& layout, std::size_t row) {
  static const std::vector<Column> gyro_columns = {Column::gyro};
  static const std::vector<Column> compass_columns = {Column::compass};
  const Timestamp time = records.timestamp(row);
  timed_rows_.back().times.emplace_back(row, time);
  // A bad cell costs its own reading, and not the others on its row.
  const auto attempt = [&](bool is_there, const auto& read) {
    if (is_there) records.try_row(row, std::cref(read));
  };
  std::optional<Vector3> rate;
  attempt(layout.gyro, [&] { rate = records.group(row, gyro_columns); });
  rate ? builder_.add_gyro(time, rate->x()) : builder_.add_time(time);
  // In a table that names the source of every row, the wheels and the receiver have names too.
  if (layout.senses()) records.take(row, Column::sensor);
  bool sensed = false;
  attempt(layout.senses(), [&] { sensed = sightings_.read_row(records, layout, row, time, ids_, builder_); });
  attempt(layout.control != nullptr, [&] { read_control(records, layout, row, time, sensed); });
  attempt(layout.gps, [&] { read_fix(records, layout, row, time); });
  attempt(layout.compass, [&] {
    if (const auto heading = records.group(row, compass_columns)) builder_.add_compass(time, heading->x());
  });
  attempt(layout.truth, [&] {
    const auto pose = read_pose(records, row, {Column::true_x, Column::true_y, Column::true_theta},
                                !records.has(Column::odom_x));
    if (pose) builder_.add_truth(time, *pose);
    has_truth_ |= pose.has_value();
  });
}

void TableLogReader::read_suggestion(Records& records, std::size_t row) {
  if (records.table().value(row, records.place_of(Column::suggestion))) return;
  const std::string_view text = records.text(row, Column::suggestion);
  records.take(row, Column::suggestion);
  const std::size_t equals = text.find('=');
  const ParameterSpec* const spec = find_parameter(trim(text.substr(0, equals)));
  if (spec == nullptr || equals == std::string_view::npos || spec->type == ParameterType::path ||
      (!all_streams_ && !spec->stream.empty()))
    return records.leave_out(row, "a suggestion that sets no parameter of the filter, and is ignored");
  try {
    const std::string value(text.substr(equals + 1));
    suggest(spec->name, spec->type == ParameterType::number ? with_decimal_point(value) : value);
  } catch (const InputError& error) {
    records.table().refuse(row, error.what());
  }
}

/// Scans do not say whether they show points or walls, and a stream with no readings says nothing at all.
void TableLogReader::apply_stated_kinds() {
  const LogTraits traits = traits_of(log_);
  Parameters stated;
  stated.apply(log_.suggestions);
  for (int i = 0; i < log_.stream_count(); ++i) {
    if (!log_.suggestions.contains(name_in_stream(key::sensor::kind, log_, i))) continue;
    const SightingKind chosen = stream_parameters(stated, log_, i)[key::sensor::kind];
    const SightingKind kind = chosen == SightingKind::scan ? SightingKind::wall : chosen;
    const bool is_mixed = log_.stream_count() > 1;
    const bool suits_scans = kind == SightingKind::wall || (is_mixed && kind == SightingKind::range_bearing);
    if (traits.streams[i].has_scans ? suits_scans : is_mixed && !traits.streams[i].has_sightings)
      set_stream_kind(log_, i, kind);
  }
}

}  // namespace slamscope
