#include "core/io/tables/table_poses.h"

#include <algorithm>
#include <cmath>

#include <GeographicLib/LocalCartesian.hpp>

#include "core/io/ledger.h"
#include "core/io/text/numbers.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

double yaw_of_quaternion(const Records& records, std::size_t row) {
  const auto part = [&](Column column) { return records.has(column) ? records.required(row, column) : 0; };
  const double x = part(Column::qx);
  const double y = part(Column::qy);
  const double z = part(Column::qz);
  const double w = part(Column::qw);
  if (std::abs(x * x + y * y + z * z + w * w - 1) > 0.2)
    records.refuse(row, Column::qw, "part of a quaternion of length 1");
  return std::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
}

}  // namespace

std::optional<Pose> read_pose(Records& records, std::size_t row, const std::array<Column, 3>& columns,
                              bool may_use_quaternion) {
  if (records.has(columns[2])) return records.group(row, {columns.begin(), columns.end()});
  std::optional<Pose> pose = records.group(row, {columns[0], columns[1]});
  const bool has_quaternion = may_use_quaternion && records.has(Column::qz) && records.has(Column::qw);
  if (pose) pose->z() = has_quaternion ? yaw_of_quaternion(records, row) : std::nan("");
  return pose;
}

Pose poses_to_steps(std::vector<ControlReading>& poses, Ledger& ledger) {
  std::ranges::stable_sort(poses, {}, &ControlReading::time);
  const auto repeats = [](const ControlReading& a, const ControlReading& b) {
    return a.time == b.time && a.value == b.value;
  };
  poses.erase(std::unique(poses.begin(), poses.end(), repeats), poses.end());
  Pose first = poses.front().value;
  Pose before = first;
  for (ControlReading& pose : poses) {
    const Pose now = pose.value;
    pose.value = between(before, now);
    before = now;
  }
  ledger.assumed("The controls are the steps from each of odometry's poses to the next.");
  return first;
}

std::optional<Header> tum_header(const Table& table) {
  const std::size_t first = table.first_data_row();
  if (first == table.rows() || table.used_width(first) != 8) return std::nullopt;
  double length = 0;
  for (std::size_t column = 4; column < 8; ++column)
    length += std::pow(parse_cell(table.cell(first, column)).value_or(9), 2);
  if (!(std::abs(length - 1) < 0.01)) return std::nullopt;
  Header header = given_header(table, {"time", "x", "y", "", "qx", "qy", "qz", "qw"});
  header.cells[3] = "z";
  return header;
}

std::optional<Point> GeographicFixes::read(Records& records, std::size_t row) {
  const std::optional<Vector3> fix = records.group(row, {Column::latitude, Column::longitude});
  if (!fix) return std::nullopt;
  if (fix->isZero(0)) {
    records.leave_out(row, "a latitude and longitude of 0, which is read as no fix");
    return std::nullopt;
  }
  const double latitude = degrees(fix->x());
  const double longitude = degrees(fix->y());
  if (std::abs(latitude) > 90)
    records.refuse(row, Column::latitude,
                   "degrees within ±90; a recipe can scale them, or read NMEA's [ddmm]");
  if (std::abs(longitude) > 360) records.refuse(row, Column::longitude, "degrees within ±360");
  if (!frame_) {
    frame_ = std::make_shared<GeographicLib::LocalCartesian>(latitude, longitude);
    records.table().ledger().assumed(
        "Fixes are turned into metres east (x) and north (y) of the first, at latitude " +
        format_number(latitude, 10) + "°, longitude " + format_number(longitude, 10) + "° (WGS 84).");
  }
  Vector3 place;
  frame_->Forward(latitude, longitude, 0, place.x(), place.y(), place.z());
  return place.head<2>();
}

}  // namespace slamscope
