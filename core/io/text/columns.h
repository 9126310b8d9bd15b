#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/log/log_traits.h"

namespace slamscope {

/// What a column of a table log can mean, in the order in which they are written.
enum class Column : std::uint8_t {
  // clang-format off
  time,
  distance, turn, v, vx, vy, omega, s_right, s_left, speed, steering, dx, dy, dtheta, rot1, trans, rot2,
  id, true_id, range, bearing, tag_x, tag_y, tag_theta,
  gps_x, gps_y, compass, true_x, true_y, true_theta,
  landmark_x, landmark_y, landmark_theta, landmark_diameter, wall_r, wall_alpha, wall_x1, wall_y1, wall_x2, wall_y2,
  scan_angles, scan_ranges, scan_partition, scan_labels, scan_true_labels,
  suggestion,
  x, y, theta,  // of an estimate, or of whatever the rest of the table makes plain
  odom_x, odom_y, odom_theta, qx, qy, qz, qw, seen_x, seen_y, latitude, longitude, scan_first, scan_step,
  sensor, gyro, gps_sigma, v_right, v_left,
  // clang-format on
};
inline constexpr std::size_t column_count = static_cast<std::size_t>(Column::v_left) + 1;

enum class Dimension : std::uint8_t { none, time, length, angle, speed, turn_rate };

struct ColumnSpec {
  std::string_view name;
  Dimension dimension = Dimension::none;
  std::string_view meaning;
  std::string_view synonyms;  ///< separated by spaces; lower-case letters and digits only
};

[[nodiscard]] const ColumnSpec& spec_of(Column column);
[[nodiscard]] std::vector<std::string> column_names();

struct Unit {
  std::string_view name;
  Dimension dimension = Dimension::none;
  double times = 1;  ///< SI = value · times / per, so that 5 cm gives the bits of 0.05 m
  double per = 1;
  std::string_view synonyms;
};

/// The SI unit of each dimension comes first.
[[nodiscard]] std::span<const Unit> all_units();
[[nodiscard]] const Unit* find_unit(std::string_view text, Dimension dimension);

/// What a header cell says.
struct Heading {
  Column column = Column::time;
  const Unit* unit = nullptr;  ///< null: not stated
  std::string unknown_unit = {};
  bool canonical = false;  ///< the column's own name, which beats a synonym
};

/// Understands any case, synonyms, and units as in "bearing [deg]", "time (ms)" or "range_cm".
[[nodiscard]] std::optional<Heading> parse_heading(std::string_view text);
[[nodiscard]] std::string format_heading(const Heading& heading);

/// The unit that a header cell gives, whatever its name means: millimetres for "dist_mm" or "Abstand (mm)".
[[nodiscard]] const Unit* unit_in_heading(std::string_view text, Dimension dimension);

struct ControlColumns {
  ControlKind kind = ControlKind::increments;
  std::vector<Column> columns;
};

/// The columns of each kind of control, in the order of Control::value.
[[nodiscard]] const std::vector<ControlColumns>& control_columns();

}  // namespace slamscope
