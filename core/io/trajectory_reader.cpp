#include "core/io/trajectory_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/io/text/records.h"

namespace slamscope {
namespace {

/// How many digits a column keeps. Writers drop trailing zeros, so one cell does not tell; and they keep
/// either so many decimals or so many significant digits, so both are tracked.
struct Precision {
  int decimals = -400;
  int significant = 1;
  bool varies = false;

  void see(std::string_view cell) {
    const std::string text = plain_spelling(cell);
    const std::size_t exponent_at =
        text.find(':') == std::string::npos ? std::min(text.find('e'), text.size()) : text.size();
    int exponent = 0;
    if (exponent_at < text.size()) {
      std::from_chars(&text[exponent_at + (text[exponent_at + 1] == '+' ? 2 : 1)], text.data() + text.size(),
                      exponent);
    }
    const std::string_view mantissa = std::string_view(text).substr(0, exponent_at);
    const auto digits_from = [&](std::size_t at) {
      const std::string_view rest = mantissa.substr(std::min(at, mantissa.size()));
      return static_cast<int>(
          std::count_if(rest.begin(), rest.end(), [](char c) { return c >= '0' && c <= '9'; }));
    };
    if (digits_from(0) == 0) return;
    decimals = std::max(decimals, digits_from(mantissa.rfind('.')) - std::clamp(exponent, -400, 400));
    significant = std::max(significant, digits_from(mantissa.find_first_of("123456789")));
  }

  [[nodiscard]] double rounding(double value) const {
    const bool has_size = std::isfinite(value) && value != 0;
    const double last_digit =
        has_size ? std::floor(std::log10(std::abs(value))) + 1 - significant : -decimals;
    return 0.5 * std::pow(10.0, std::min(100.0, std::max<double>(last_digit, -decimals)));
  }
};

Records trajectory_records(const std::filesystem::path& path, const std::vector<Column>& columns) {
  Table table = Table::read(path);
  std::optional<Header> header = find_header(table);
  if (const std::size_t first = table.first_data_row();
      !header && first < table.rows() && table.used_width(first) == columns.size()) {
    header = fixed_header(table, columns);
  }
  Records records(std::move(table), std::move(header).value_or(Header{}));
  const auto refuse = [&](const std::string& cause) {
    return InputError(records.table().name() + ": " + cause +
                      "; an estimate has the columns time, x, y and theta");
  };
  for (const Column column : columns) {
    if (!records.has(column)) throw refuse("there is no column " + std::string(spec_of(column).name));
    try {
      records.check({column});
    } catch (const UnclearColumns&) {
      throw refuse("the column " + std::string(spec_of(column).name) +
                   " is named twice, or has an unknown unit");
    }
  }
  return records;
}

}  // namespace

std::vector<TrajectoryRow> read_trajectory(const std::filesystem::path& path, std::int64_t time_origin) {
  const std::vector<Column> columns = {Column::x, Column::y, Column::theta, Column::time};
  Records records = trajectory_records(path, {Column::time, Column::x, Column::y, Column::theta});
  const std::vector<std::size_t> rows = records.rows();
  limits::check_count(rows.size(), limits::frames, records.table().name(), "frames");
  if (rows.empty()) throw InputError(records.table().name() + ": there are no rows of numbers");

  std::array<Precision, 4> precisions;
  Precision pooled;
  for (const std::size_t row : rows) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string_view cell = records.text(row, columns[i]);
      precisions[i].see(cell);
      precisions[i].varies |= cell != records.text(rows[0], columns[i]);
      if (columns[i] != Column::time) pooled.see(cell);
    }
  }
  const auto rounding = [&](std::size_t row, std::size_t i) {
    const Precision& precision = precisions[i].varies || columns[i] == Column::time ? precisions[i] : pooled;
    return precision.rounding(parse_cell(records.text(row, columns[i])).value_or(0));
  };

  std::vector<TrajectoryRow> trajectory;
  trajectory.reserve(rows.size());
  for (const std::size_t row : rows) {
    TrajectoryRow& entry = trajectory.emplace_back();
    const Stamp time = records.time(row);
    entry.time = seconds_since(time >= earliest_unix_time ? time_origin : 0, time);
    entry.time_rounding = rounding(row, 3) * records.seconds_per_time_unit();
    for (std::size_t i = 0; i < 3; ++i) {
      entry.pose[static_cast<Eigen::Index>(i)] = records.number(row, columns[i]);
      entry.rounding[static_cast<Eigen::Index>(i)] = records.to_si(rounding(row, i), columns[i]);
    }
  }
  std::stable_sort(trajectory.begin(), trajectory.end(),
                   [](const auto& a, const auto& b) { return a.time < b.time; });
  return trajectory;
}

}  // namespace slamscope
