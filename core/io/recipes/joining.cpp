#include "core/io/recipes/joining.h"

#include <algorithm>
#include <set>

#include "core/io/ledger.h"
#include "core/io/text/table_use.h"
#include "core/platform/input_error.h"

namespace slamscope::recipes {
namespace {

bool is_increment(Column column) {
  return column == Column::distance || column == Column::turn || column == Column::s_right ||
         column == Column::s_left || (column >= Column::dx && column <= Column::rot2);
}

/// One column of a section, over time.
class JoinedColumn {
 public:
  using TimedRow = std::pair<Timestamp, std::size_t>;

  JoinedColumn(const Records& records, const std::vector<TimedRow>& rows, Column column)
      : records_(records), column_(column) {
    for (const TimedRow& row : rows) {
      if (!records.holds(row.second, column)) continue;
      rows_.push_back(row);
      if (is_increment(column))
        totals_.push_back((totals_.empty() ? 0 : totals_.back()) +
                          records.table().value(row.second, records.place_of(column)).value_or(0));
    }
  }

  /// An increment is the part of the running total that falls between the two times. Anything else is the
  /// nearest reading.
  [[nodiscard]] CellValue between(Timestamp before, Timestamp time) {
    constexpr double furthest = 1;  // [s]
    if (rows_.empty()) return {};
    if (is_increment(column_)) {
      const auto from = std::ranges::lower_bound(rows_, before, {}, &TimedRow::first);
      for (auto row = from; row != rows_.end() && (row == from || row[-1].first < time); ++row)
        used_.insert(row->second);
      return total_at(time) - total_at(before);
    }
    auto near = std::ranges::lower_bound(rows_, time, {}, &TimedRow::first);
    if (near == rows_.end() || (near != rows_.begin() && time - near[-1].first < near->first - time)) --near;
    // A speed may be sent only when it changes.
    const Dimension dimension = spec_of(column_).dimension;
    const bool holds =
        dimension == Dimension::speed || dimension == Dimension::turn_rate || column_ == Column::steering;
    if (std::abs(near->first - time) > furthest) {
      if (!holds) return {};
      if (near->first > time && near != rows_.begin()) --near;
    }
    used_.insert(near->second);
    return records_.table().copy_of(near->second, records_.place_of(column_));
  }

  void report_unused() const {
    if (used_.size() == rows_.size()) return;
    records_.table().ledger().ignored(records_.table().name() + ": no row that it is joined to is near " +
                                      counted(rows_.size() - used_.size(), "reading") + " of " +
                                      std::string(spec_of(column_).name) + ", or another reading is nearer.");
  }

 private:
  [[nodiscard]] double total_at(Timestamp time) const {
    const std::size_t next = std::ranges::upper_bound(rows_, time, {}, &TimedRow::first) - rows_.begin();
    if (next == 0 || next == rows_.size()) return next == 0 ? totals_.front() : totals_.back();
    const double span = rows_[next].first - rows_[next - 1].first;
    return span > 0 ? std::lerp(totals_[next - 1], totals_[next], (time - rows_[next - 1].first) / span)
                    : totals_[next];
  }

  const Records& records_;
  Column column_;
  std::vector<TimedRow> rows_;
  std::vector<double> totals_;
  std::set<std::size_t> used_;
};

std::vector<JoinedColumn::TimedRow> rows_by_time(Records& records, std::vector<std::string>& notices) {
  std::vector<JoinedColumn::TimedRow> rows;
  for (const std::size_t row : records.rows())
    records.try_row(row, [&] { rows.emplace_back(records.timestamp(row), row); });
  std::ranges::stable_sort(rows, {}, &JoinedColumn::TimedRow::first);
  records.report(notices);
  return rows;
}

/// The rows of the first, each with the others' columns after its own.
Records joined_records(const Recipe& recipe, std::vector<Records>& parts, std::vector<std::string>& notices) {
  const Table& lead = parts[0].table();
  Header header = parts[0].header();
  const std::size_t own = header.cells.size();
  std::vector<JoinedColumn> columns;
  for (Records& part : std::span(parts).subspan(1)) {
    const auto rows = rows_by_time(part, notices);
    for (std::size_t i = 1; i < part.header().cells.size(); ++i) {
      const Heading& heading = *part.header().headings[i];
      if (header.names(heading.column))
        throw InputError(recipe.file + ": two sections that are joined both give " + part.header().cells[i]);
      header.cells.push_back(part.header().cells[i]);
      header.headings.emplace_back(heading);
      columns.emplace_back(part, rows, heading.column);
    }
    lead.ledger().assumed("The values of " + part.table().name() + " are joined to the rows of " +
                          lead.name() +
                          " by time: travel is interpolated, and anything else is the nearest reading.");
  }
  header.headings[0]->unit = find_unit("s", Dimension::time);
  Table table = Table::blank(lead.path(), lead.has_lines(), lead.ledger());
  std::optional<Timestamp> before;
  std::vector<CellValue> cells(header.cells.size());
  for (const auto& [time, row] : rows_by_time(parts[0], notices)) {
    cells[0] = time;
    for (std::size_t i = 1; i < cells.size(); ++i)
      cells[i] = i < own ? lead.copy_of(row, i) : columns[i - own].between(before.value_or(time), time);
    table.append_values(cells, lead.line(row));
    before = time;
  }
  for (const JoinedColumn& column : columns) column.report_unused();
  return {std::move(table), std::move(header)};
}

}  // namespace

std::optional<Records> SectionJoiner::add(const Recipe& recipe, const Section& section, Records records,
                                          std::vector<std::string>& notices) {
  const std::string& lead = section.join.empty() ? section.name : section.join;
  const std::size_t size = 1 + std::ranges::count(recipe.sections, lead, &Section::join);
  if (size == 1) return records;
  std::vector<Records>& parts = waiting_[lead];
  parts.insert(section.join.empty() ? parts.begin() : parts.end(), std::move(records));
  if (parts.size() < size) return std::nullopt;
  return joined_records(recipe, parts, notices);
}

}  // namespace slamscope::recipes
