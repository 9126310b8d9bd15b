#include "core/io/estimates/estimate_table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/io/estimates/extra_columns.h"
#include "core/io/estimates/layout.h"
#include "core/io/estimates/precision.h"
#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"

namespace slamscope {
namespace estimates {
namespace {

/// x, y, and the heading as an angle or as a quaternion.
std::vector<Column> pose_columns(const Records& records) {
  const bool has_quaternion = !records.has(Column::theta) && records.has_all({Column::qz, Column::qw});
  std::vector<Column> columns = has_quaternion ? std::vector{Column::x, Column::y, Column::qz, Column::qw}
                                               : std::vector{Column::x, Column::y, Column::theta};
  for (const Column column : {Column::time, Column::x, Column::y, columns[2], columns.back()}) {
    const std::string name(spec_of(column).name);
    if (!records.has(column) && column != Column::time)
      refuse_estimate(records.table().name(), "there is no column " + name);
    try {
      if (records.has(column)) records.check({column});
    } catch (const UnclearColumns&) {
      refuse_estimate(records.table().name(),
                      "the column " + name + " is named twice, or has an unknown unit");
    }
  }
  return columns;
}

/// The rows in order of time, and their times.
std::vector<std::size_t> read_times(Records& records, std::int64_t origin, EstimateTable& estimate) {
  std::vector<std::size_t> rows = records.rows();
  limits::check_count(rows.size(), limits::frames, records.table().name(), "frames");
  if (rows.empty()) refuse_estimate(records.table().name(), "there are no rows of numbers");
  estimate.has_times = records.has(Column::time);
  if (!estimate.has_times) {
    estimate.notes.emplace_back(
        "There is no time column, so the rows are taken to follow the log's steps from its start.");
    for (std::size_t i = 0; i < rows.size(); ++i) estimate.rows.push_back({static_cast<double>(i)});
    return rows;
  }
  Precision precision;
  std::vector<std::pair<double, std::size_t>> timed;
  for (const std::size_t row : rows) {
    const Timestamp time = records.timestamp(row);
    timed.emplace_back(seconds_since(is_unix_time(time.seconds()) ? origin : 0, time), row);
    const std::string_view cell = records.text(row, Column::time);
    const std::optional<double> number = parse_cell(cell);
    number ? precision.see(*number) : precision.see(cell);
  }
  std::sort(timed.begin(), timed.end());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i] = timed[i].second;
    const double written = parse_cell(records.text(rows[i], Column::time)).value_or(0);
    estimate.rows.push_back({.time = timed[i].first,
                             .time_rounding = precision.rounding(written) * records.seconds_per_time_unit()});
  }
  return rows;
}

void read_poses(const Records& records, const std::vector<Column>& columns,
                const std::vector<std::size_t>& rows, EstimateTable& estimate) {
  const auto written = [&](std::size_t row, std::size_t i) {
    return parse_cell(records.text(row, columns[i])).value_or(std::nan(""));
  };
  for (const Column column : columns) {
    if (std::all_of(rows.begin(), rows.end(),
                    [&](std::size_t row) { return records.text(row, column).empty(); }))
      refuse_estimate(records.table().name(),
                      "the column " + std::string(spec_of(column).name) + " is empty");
  }
  // A column that never changes shows nothing of its precision, and takes the others'.
  std::array<Precision, 4> precisions;
  std::array<bool, 4> varies{};
  Precision pooled;
  for (const std::size_t row : rows) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      precisions[i].see(written(row, i));
      pooled.see(written(row, i));
      varies[i] = varies[i] || records.text(row, columns[i]) != records.text(rows[0], columns[i]);
    }
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Eigen::Vector4d value = Eigen::Vector4d::Zero();
    Eigen::Vector4d rounding = Eigen::Vector4d::Zero();
    for (int i = 0; i < std::ssize(columns); ++i) {
      value[i] = records.number(rows[k], columns[i]);
      rounding[i] =
          records.to_si((varies[i] ? precisions[i] : pooled).rounding(written(rows[k], i)), columns[i]);
    }
    if (columns.size() == 4) {
      rounding[2] = 2 * (std::abs(value[3]) * rounding[2] + std::abs(value[2]) * rounding[3]);
      value[2] = std::remainder(2 * std::atan2(value[2], value[3]), 2 * std::numbers::pi);
    }
    estimate.rows[k].pose = value.head<3>();
    estimate.rows[k].rounding = rounding.head<3>();
  }
}

void note_unused_columns(const Records& records, std::vector<Column> used, const ExtraColumns& extras,
                         EstimateTable& estimate) {
  used.push_back(Column::time);
  std::vector<std::string> unused;
  const std::vector<std::string>& names = records.header().cells;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto is_here = [&](Column column) { return records.has(column) && records.place_of(column) == i; };
    if (!names[i].empty() && !extras.uses(i) && std::none_of(used.begin(), used.end(), is_here))
      unused.push_back(names[i]);
  }
  if (!unused.empty()) estimate.notes.push_back("Columns not used: " + some_of(unused) + ".");
}

}  // namespace
}  // namespace estimates

EstimateTable read_estimate(const std::filesystem::path& path, std::int64_t time_origin) {
  EstimateTable estimate;
  Records records = estimates::open_estimate(path, estimate.notes);
  const std::vector<Column> columns = estimates::pose_columns(records);
  const std::vector<std::size_t> rows = estimates::read_times(records, time_origin, estimate);
  estimates::read_poses(records, columns, rows, estimate);
  const estimates::ExtraColumns extras(records.header());
  extras.read(records.table(), rows, estimate);
  estimates::note_unused_columns(records, columns, extras, estimate);
  records.report(estimate.notes);
  return estimate;
}

}  // namespace slamscope
