#include "core/io/tables/table_layout.h"

#include <algorithm>
#include <array>

#include "core/io/files/log_files.h"
#include "core/io/ledger.h"
#include "core/io/tables/map_table.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool name_says(const std::filesystem::path& file, std::string_view any_of) {
  const std::string stem = stem_of(file);
  const auto words = split(stem, "_-. 0123456789");
  return std::ranges::find_first_of(words, split(any_of, " ")) != words.end();
}

bool has_heading(const Records& records) { return records.has(Column::theta) || records.has(Column::qw); }

/// Plain x and y could be anything, an estimate too. Only a table that is clearly about one thing settles
/// them.
void settle_plain_position(Records& records, TableLayout& layout) {
  using C = Column;
  const auto says = [&](std::string_view words) { return name_says(records.table().path(), words); };
  const auto reinterpret = [&](C x, C y, std::optional<C> theta, const char* meaning) {
    if (records.has(x)) return;
    records.table().ledger().assumed("The plain x and y of " + records.table().name() + " are read as " +
                                     meaning + ".");
    records.reinterpret(C::x, x);
    records.reinterpret(C::y, y);
    if (theta) records.reinterpret(C::theta, *theta);
  };
  if (!records.has_all({C::x, C::y})) return;
  const bool has_id = records.has(C::id) || records.has(C::true_id);
  const bool sights = records.has(C::range) || records.has(C::bearing) || records.has(C::seen_x) ||
                      records.has(C::tag_x) || records.has(C::scan_ranges);
  if (!records.has(C::time)) {
    if (has_id || says("map landmarks"))
      reinterpret(C::landmark_x, C::landmark_y, C::landmark_theta, "the map");
  } else if (is_named_as_truth(records.table().path())) {
    reinterpret(C::true_x, C::true_y, std::nullopt, "the truth");
  } else if (says("gps gnss")) {
    reinterpret(C::gps_x, C::gps_y, std::nullopt, "position fixes");
  } else if (says("estimate estimates estimated est trajectory result results map")) {
    return;
  } else if (!sights && (says("camera sightings observations detections tags markers") ||
                         (has_id && !has_heading(records)))) {
    reinterpret(C::tag_x, C::tag_y, C::tag_theta, "sightings, ahead of the sensor and to its left");
  } else if (layout.control == nullptr && !records.has_all({C::v_right, C::v_left}) && has_heading(records) &&
             !records.has(C::true_x) && !records.has(C::odom_x)) {
    layout.vague_poses = !says("odom odometry odo");
    reinterpret(C::odom_x, C::odom_y, C::odom_theta, "odometry's poses");
  }
}

void settle_sighting(Records& records, const ControlColumns* control) {
  const bool has_id = records.has(Column::id) || records.has(Column::true_id);
  const bool distance_is_free = control == nullptr || control->columns[0] != Column::distance;
  if (distance_is_free && records.has(Column::bearing) &&
      (has_id || records.heading(Column::bearing).canonical)) {
    records.reinterpret(Column::distance, Column::range);
  }
  // Alone, "r" or "angle" is too vague to be a sighting.
  if (has_id || records.has(Column::range) == records.has(Column::bearing)) return;
  const Column lone = records.has(Column::range) ? Column::range : Column::bearing;
  if (!records.heading(lone).canonical) records.ignore(lone);
}

}  // namespace

bool is_named_as_truth(const std::filesystem::path& file) {
  return name_says(file, "truth groundtruth gt mocap");
}

bool TableLayout::overlaps(const TableLayout& other) const {
  return (control != nullptr && other.control != nullptr) || (senses() && other.senses()) ||
         (gps && other.gps) || (compass && other.compass) || (truth && other.truth) || (map && other.map) ||
         (gyro && other.gyro);
}

TableLayout lay_out(Records& records) {
  using C = Column;
  TableLayout layout;
  const auto take = [&](const std::vector<Column>& needed, const std::vector<Column>& optional = {}) {
    if (!records.has_all(needed)) return false;
    layout.used.insert(layout.used.end(), needed.begin(), needed.end());
    layout.used.insert(layout.used.end(), optional.begin(), optional.end());
    return true;
  };
  const auto& cells = records.header().cells;
  if (std::ranges::any_of(cells,
                          [](const std::string& cell) { return cell == "cov_x_x" || cell == "cov_r_r"; }))
    return layout;  // our own export
  for (const ControlColumns& control : control_columns()) {
    if (layout.control == nullptr && take(control.columns)) layout.control = &control;
  }
  settle_plain_position(records, layout);
  settle_sighting(records, layout.control);
  if (!records.has(C::x) && (records.has(C::true_x) || records.has(C::odom_x)))
    records.reinterpret(C::theta, records.has(C::true_x) ? C::true_theta : C::odom_theta);
  if (!records.has(C::tag_theta)) {
    records.reinterpret(C::tag_x, C::seen_x);
    records.reinterpret(C::tag_y, C::seen_y);
  }
  const auto take_heading = [&](C angle) { return take({angle}) || take({C::qz, C::qw}, {C::qx, C::qy}); };

  static const ControlColumns steps_between_poses{ControlKind::relative_pose, {C::odom_x, C::odom_y}};
  layout.poses = layout.control == nullptr && records.has_all(steps_between_poses.columns) &&
                 take_heading(C::odom_theta) && take(steps_between_poses.columns);
  if (layout.poses) layout.control = &steps_between_poses;
  // They are timed as any speeds are, and only then turned into each wheel's travel.
  static const ControlColumns wheel_speeds{ControlKind::velocities, {C::v_right, C::v_left}};
  layout.wheel_speeds = layout.control == nullptr && take(wheel_speeds.columns);
  if (layout.wheel_speeds) layout.control = &wheel_speeds;
  layout.gyro = take({C::gyro});
  layout.points = take({C::range}, {C::bearing}) || take({C::bearing});
  layout.offsets = !layout.points && take({C::seen_x, C::seen_y});
  layout.tags = take({C::tag_x, C::tag_y, C::tag_theta});
  layout.scans =
      take({C::scan_angles, C::scan_ranges}) || take({C::scan_first, C::scan_step, C::scan_ranges});
  if (layout.scans) take({}, {C::scan_partition, C::scan_labels, C::scan_true_labels});
  layout.gps = take({C::gps_x, C::gps_y});
  layout.geographic = !layout.gps && take({C::latitude, C::longitude});
  layout.gps |= layout.geographic;
  if (layout.gps) take({C::gps_sigma});
  if (layout.senses()) take({C::sensor});
  layout.compass = take({C::compass});
  layout.truth = take({C::true_x, C::true_y});
  if (layout.truth && !take({C::true_theta}) && !records.has(C::odom_x)) take_heading(C::true_theta);
  layout.map = has_map_columns(records) && take({}, map_columns());
  if (!layout.used.empty()) take({}, {C::time, C::id, C::true_id, C::suggestion});
  return layout;
}

bool take_lone_speed(const Records& records, TableLayout& layout) {
  static const std::array<ControlColumns, 3> speeds = {{{ControlKind::velocities, {Column::v}},
                                                        {ControlKind::velocities, {Column::speed}},
                                                        {ControlKind::velocities, {Column::vx}}}};
  const auto speed =
      std::ranges::find_if(speeds, [&](const ControlColumns& one) { return records.has_all(one.columns); });
  if (layout.control != nullptr || speed == speeds.end()) return false;
  layout.control = &*speed;
  layout.lone_speed = true;
  layout.used.insert(layout.used.end(), {speed->columns[0], Column::time});
  return true;
}

void ignore_stream_columns(Records& records) {
  for (const Column column :
       {Column::sensor, Column::gyro, Column::gps_sigma, Column::v_right, Column::v_left})
    records.ignore(column);
}

std::string missing_control(const Records& records) {
  if (records.has(Column::v_right) != records.has(Column::v_left))
    return "it has only one of v_right and v_left";
  if (records.has_all({Column::odom_x, Column::odom_y})) return "it has odom_x and odom_y but no odom_theta";
  for (const ControlColumns& control : control_columns()) {
    std::vector<std::string> present;
    std::vector<std::string> absent;
    for (const Column column : control.columns)
      (records.has(column) ? present : absent).emplace_back(spec_of(column).name);
    if (absent.size() == 1 && records.has(control.columns[0]))
      return "it has " + join(present, " and ") + " but no " + absent[0];
  }
  return "it has no control, such as v and omega, or distance and turn";
}

}  // namespace slamscope
