#include "core/io/formats/table_layout.h"

#include <algorithm>

#include "core/io/formats/map_table.h"
#include "core/io/log_files.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Plain x and y could be anything, an estimate too. Only a table that is clearly about one thing settles
/// them.
void settle_plain_position(Records& records) {
  const std::string stem = stem_of(records.table().path());
  const auto words = split(stem, "_-. ");
  const auto says = [&](std::string_view word) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  const auto& cells = records.header().cells;
  const auto reinterpret = [&](Column x, Column y) {
    records.reinterpret(Column::x, x);
    records.reinterpret(Column::y, y);
  };
  if (std::find(cells.begin(), cells.end(), "cov_x_x") != cells.end()) return;  // our own export
  if (!records.has(Column::time)) {
    if (!records.has(Column::id) && !says("map") && !says("landmarks")) return;
    reinterpret(Column::landmark_x, Column::landmark_y);
    records.reinterpret(Column::theta, Column::landmark_theta);
  } else if (says("truth") || says("groundtruth") || says("gt") || says("mocap")) {
    reinterpret(Column::true_x, Column::true_y);
  } else if (says("gps") || says("gnss")) {
    reinterpret(Column::gps_x, Column::gps_y);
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

bool TableLayout::overlaps(const TableLayout& other) const {
  return (control != nullptr && other.control != nullptr) || (senses() && other.senses()) ||
         (gps && other.gps) || (compass && other.compass) || (truth && other.truth) || (map && other.map);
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
  for (const ControlColumns& control : control_columns()) {
    if (layout.control == nullptr && take(control.columns)) layout.control = &control;
  }
  settle_plain_position(records);
  settle_sighting(records, layout.control);
  if (records.has(C::true_x) && !records.has(C::x)) records.reinterpret(C::theta, C::true_theta);

  layout.points = take({C::range}, {C::bearing}) || take({C::bearing});
  layout.tags = take({C::tag_x, C::tag_y, C::tag_theta});
  layout.scans =
      take({C::scan_angles, C::scan_ranges}, {C::scan_partition, C::scan_labels, C::scan_true_labels});
  layout.gps = take({C::gps_x, C::gps_y});
  layout.compass = take({C::compass});
  layout.truth = take({C::true_x, C::true_y, C::true_theta});
  layout.map = has_map_columns(records) && take({}, map_columns());
  if (!layout.used.empty()) take({}, {C::time, C::id, C::true_id, C::suggestion});
  return layout;
}

std::string missing_control(const Records& records) {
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
