#include "core/io/text/records.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>
#include <set>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/numbers.h"
#include "core/math/angle.h"
#include "core/math/statistics.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// Unix times are told by their size: as seconds, any of the others would lie beyond the year 5000.
const Unit* unit_of_unix_time(double value) {
  return find_unit(value >= 1e17 ? "ns" : value >= 1e14 ? "us" : value >= 1e11 ? "ms" : "s", Dimension::time);
}

bool is_geographic(Column column) { return column == Column::latitude || column == Column::longitude; }

const Unit* default_unit(Column column) {
  if (is_geographic(column)) return find_unit("deg", Dimension::angle);
  const auto units = all_units();
  const auto found = std::ranges::find(units, spec_of(column).dimension, &Unit::dimension);
  return found == units.end() ? nullptr : &*found;
}

constexpr double day = 86400;  // [s]

}  // namespace

Records::Records(Table table, Header header) : table_(std::move(table)), header_(std::move(header)) {
  table_.describe(header_.cells, header_.first_row);
  for (std::size_t row = 0; header_.written && row < std::min(header_.first_row, table_.rows()); ++row) {
    if (table_.cell(row, table_.width(row) - 1) == header_.cells.back()) table_.take_row(row);
  }
  if (!header_.cells.empty() && header_.cells[0].empty() && has_row_index(table_, header_.first_row)) {
    for (std::size_t row = header_.first_row; row < table_.rows(); ++row)
      table_.take(row, 0);  // it only counts
  }
  for (const bool canonical : {true, false}) {
    for (std::size_t i = 0; i < header_.headings.size(); ++i) {
      const std::optional<Heading>& named = header_.headings[i];
      if (!named || named->canonical != canonical) continue;
      Field& taken = fields_[static_cast<std::size_t>(named->column)];
      if (taken.index == absent) {
        taken.index = i;
      } else if (heading(named->column).canonical == canonical) {
        taken.rival = i;
      }
    }
  }
}

Records Records::read(const std::filesystem::path& path, const std::vector<Column>& columns,
                      const Progress& progress, Ledger& ledger) {
  return fixed(Table::read(path, progress, ledger), columns);
}

Records Records::fixed(Table table, const std::vector<Column>& columns) {
  std::optional<Header> header = find_header(table);
  const auto is_named = [&](Column column) { return header->names(column); };
  if (!header || !std::all_of(columns.begin(), columns.end(), is_named))
    header = fixed_header(table, columns);
  Records records(std::move(table), std::move(*header));
  records.check(columns);
  return records;
}

std::vector<std::size_t> Records::rows() const {
  const std::size_t first = header_.first_row;
  if (first >= table_.rows()) throw InputError(table_.name() + ": there are no rows of numbers");
  const std::size_t width = header_.written ? header_.cells.size() : table_.width(first);
  std::vector<std::size_t> rows;
  rows.reserve(table_.rows() - first);
  for (std::size_t row = first; row < table_.rows(); ++row) {
    // Files that were joined end to end repeat their header.
    if (header_.written && table_.is_text(row, width - 1) &&
        table_.cell(row, width - 1) == header_.cells.back() && table_.cell(row, 0) == header_.cells[0] &&
        table_.cells(row) == header_.cells) {
      table_.take_row(row);
      continue;
    }
    try_row(row, [&] {
      check_width(row, width, rows.empty() || table_.width(rows.back()) >= width);
      rows.push_back(row);
    });
  }
  return rows;
}

void Records::check_width(std::size_t row, std::size_t width, bool follows_whole_row) const {
  const auto mismatch = [&](const char* advice) {
    table_.refuse(row, "this row has " + std::to_string(table_.width(row)) + " cells where the " +
                           (header_.written ? "header" : "first row") + " has " + std::to_string(width) +
                           advice);
  };
  const bool ragged_is_plain = !header_.written && !table_.spaced();  // then the first row is no measure
  if (table_.width(row) > width && table_.used_width(row) > width && !ragged_is_plain)
    mismatch(table_.spaced() ? "" : "; a decimal comma needs quotes, or semicolons between the cells");
  if (table_.width(row) >= width) return;
  if (row + 1 == table_.rows() && table_.ends_mid_line() && follows_whole_row)
    mismatch("; is the file truncated?");
  if (table_.spaced()) mismatch("; between spaces, write NaN for an empty cell");
}

void Records::try_row(std::size_t row, const std::function<void()>& read) const {
  try {
    read();
  } catch (const InputError& error) {
    table_.ledger().skip_bad_row(table_, row, error);
  }
}

void Records::ignore_if_empty(Column column) {
  for (std::size_t row = header_.first_row; row < table_.rows(); ++row) {
    if (holds(row, column)) return;
  }
  ignore(column);
}

void Records::check_time_digits() const {
  constexpr std::size_t sample = 200;
  constexpr std::size_t most_digits = 8;  // a Unix time has ten before its point
  std::set<std::string_view> distinct;
  std::size_t count = 0;
  const std::size_t column = place_of(Column::time);
  for (std::size_t row = header_.first_row; row < table_.rows() && count < sample; ++row) {
    if (!holds(row, Column::time)) continue;
    if (!table_.is_text(row, column) || table_.value(row, column).value_or(0) < 1e9 ||
        table_.cell(row, column).find_first_of("eE") > most_digits + 1)
      return;
    distinct.insert(table_.cell(row, column));
    ++count;
  }
  if (count > 2 && (distinct.size() == 1 || distinct.size() * 20 < count))
    throw InputError(
        table_.name() + ": its times are printed as " + in_quotes(*distinct.begin()) +
        ", with too few digits to tell the rows apart. Write them in full, as with \"%.9f\" or std::fixed");
}

bool Records::has_all(const std::vector<Column>& columns) const {
  return std::all_of(columns.begin(), columns.end(), [&](Column column) { return has(column); });
}

void Records::reinterpret(Column from, Column to) {
  if (!has(to)) std::swap(fields_[static_cast<std::size_t>(from)], fields_[static_cast<std::size_t>(to)]);
}

void Records::check(const std::vector<Column>& columns) const {
  std::vector<std::string> guessed;
  for (const Column column : columns) {
    if (!has(column)) continue;
    if (const Unit* const unit = default_unit(column);
        heading(column).unit == nullptr && unit != nullptr && column != Column::time)
      guessed.push_back(std::string(label(column)).append(" in ").append(unit->name));
    if (field(column).rival != absent) {
      refuse_columns("both " + in_quotes(label(column)) + " and " +
                     in_quotes(header_.cells[field(column).rival]) + " could be the column " +
                     std::string(spec_of(column).name));
    }
    if (heading(column).unknown_unit.empty()) continue;
    std::vector<std::string> units;
    for (const Unit& unit : all_units()) {
      if (unit.dimension == spec_of(column).dimension) units.emplace_back(unit.name);
    }
    refuse_columns("the unit of " + in_quotes(label(column)) + " is none of " + join(units, ", "));
  }
  if (!guessed.empty())
    table_.ledger().assumed(table_.name() + " gives no unit, so it is read as: " + join(guessed, ", ") + ".");
}

void Records::excuse_others(const std::vector<Column>& columns) const {
  for (std::size_t i = 0; i < header_.cells.size(); ++i) {
    if (header_.cells[i].empty() ||
        std::any_of(columns.begin(), columns.end(), [&](Column c) { return field(c).index == i; }))
      continue;
    table_.excuse(i);
  }
}

std::vector<std::string> Records::others(const std::vector<Column>& columns) const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < header_.cells.size(); ++i) {
    const bool used =
        std::any_of(columns.begin(), columns.end(), [&](Column c) { return field(c).index == i; });
    if (!used && !header_.cells[i].empty()) names.push_back(in_quotes(header_.cells[i]));
  }
  return names;
}

std::string_view Records::label(Column column) const {
  return has(column) ? std::string_view(header_.cells[field(column).index]) : spec_of(column).name;
}

double Records::to_si(double value, Column column) const {
  const Unit* const unit = has(column) ? heading(column).unit : nullptr;
  if (unit == nullptr && is_geographic(column)) return radians(value);
  return unit == nullptr ? value : value * unit->times / unit->per;
}

double Records::number(std::size_t row, Column column) const {
  return to_si(table_.number(row, field(column).index, label(column)), column);
}

double Records::required(std::size_t row, Column column) const {
  return to_si(table_.required(row, field(column).index, label(column)), column);
}

int Records::integer(std::size_t row, Column column) const {
  return table_.integer(row, field(column).index, label(column));
}

std::optional<Vector3> Records::group(std::size_t row, const std::vector<Column>& columns) {
  Vector3 values = Vector3::Zero();
  std::size_t missing = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const double value = values[static_cast<Eigen::Index>(i)] = number(row, columns[i]);
    missing += std::isnan(value) ? 1 : 0;
    if (std::abs(value) > limits::magnitude) refuse(row, columns[i], "a number within ±1e12");
  }
  if (missing == 0) return values;
  if (missing < columns.size()) leave_out(row, "only part of a reading, which is left out");
  return std::nullopt;
}

void Records::guess_time_unit(std::size_t row) {
  constexpr std::size_t enough = 100;
  const double first = table_.value(row, place_of(Column::time)).value_or(0);
  std::vector<double> steps;
  // The step is to the nearest of the last few times, as the rows of two clocks may alternate.
  constexpr std::size_t remembered = 8;
  std::deque<double> recent = {first};
  for (std::size_t next = row + 1;
       next < std::min(table_.rows(), row + 100 * enough) && steps.size() < enough; ++next) {
    const double value = table_.value(next, place_of(Column::time)).value_or(first);
    if (!std::isfinite(value) || std::ranges::count(recent, value) > 0) continue;
    const auto distance = [&](double other) { return std::abs(value - other); };
    steps.push_back(distance(std::ranges::min(recent, {}, distance)));
    recent.push_back(value);
    if (recent.size() > remembered) recent.pop_front();
  }
  const double step = steps.size() < 2 ? 0 : order_statistic(steps, (steps.size() - 1) / 2);

  time_unit_ = unit_of_unix_time(first);
  const bool is_spreadsheet_date = first > 25000 && first < 75000 && step > 0 && step < 1e-3 &&
                                   lower_case(label(Column::time)).starts_with("date");
  const bool is_hours_apart = step * seconds_per_time_unit() >= 1e4;
  if (is_spreadsheet_date) time_unit_ = find_unit("days", Dimension::time);
  if (is_hours_apart) time_unit_ = find_unit(step >= 3e6 ? "ns" : "us", Dimension::time);
  const std::string reading =
      table_.name() + " gives no unit for its times, so they are read in " + std::string(time_unit_->name);
  if (!is_spreadsheet_date && !is_hours_apart) return table_.ledger().assumed(reading + ".");
  time_notice_ = reading + ", which puts its rows " + format_number(step * seconds_per_time_unit(), 3) +
                 " s apart. For another unit, write the header as in \"time [ms]\".";
}

Timestamp Records::after_midnights(Timestamp date, std::size_t row) {
  if (std::abs(date.seconds()) > 2 * day || !last_time_) return date;
  if (*last_time_ - (date + midnights_) > day / 2) {
    midnights_ += day;
    note(row, "a time of day that has passed midnight, and is read as the next day's");
  }
  return date + midnights_;
}

Timestamp Records::parse_time(std::size_t row) {
  take(row, Column::time);
  const std::size_t column = place_of(Column::time);
  const std::optional<double> value = table_.value(row, column);
  if (const std::optional<Timestamp> typed = table_.time(row, column)) {
    if (!(std::abs(*value) <= limits::magnitude))
      refuse(row, Column::time, "a time in the same unit as the others");
    return *typed;
  }
  const bool may_be_compact = value && *value >= 19e12 && *value < 21e12 &&
                              heading(Column::time).unit == nullptr && time_unit_ == nullptr;
  if (const auto date = !value || may_be_compact ? parse_date_time(text(row, Column::time)) : std::nullopt)
    return after_midnights(*date, row);
  if (!value || !std::isfinite(*value)) {
    const std::string_view cell = text(row, Column::time);
    refuse(row, Column::time,
           std::count(cell.begin(), cell.end(), '/') != 2
               ? "a number, or a date and time such as 2024-01-31T12:00:00.5"
               : "a date with the year first, such as 2024-01-31T12:00:00.5, since day and month could be in "
                 "either order");
  }
  if (time_unit_ == nullptr) time_unit_ = heading(Column::time).unit;
  if (time_unit_ == nullptr) guess_time_unit(row);
  const double seconds =
      table_.number(row, column, label(Column::time)) * time_unit_->times / time_unit_->per;
  if (std::abs(seconds) > limits::magnitude)
    refuse(row, Column::time, "a time in the same unit as the others");
  // A double is too coarse for a Unix time, so that goes by its decimal digits.
  return is_unix_time(seconds) ? exact_time(plain_spelling(text(row, Column::time)), seconds_per_time_unit())
                               : seconds;
}

/// Some rows may count from 1970 and the others from the start, as when two programs write one file.
Timestamp Records::on_first_clock(Timestamp time, std::size_t row) {
  constexpr double months = 1e7;  // no drive pauses for so long [s]
  if (!last_time_ || std::abs(time - *last_time_) < months ||
      is_unix_time(time.seconds()) == is_unix_time(last_time_->seconds()))
    return time;
  if (!clock_shift_) clock_shift_ = last_time_->minus(time);
  note(row,
       "a time on another clock: the column has two clocks, and one counts from 1970. They are aligned where "
       "they first meet. Correct any delay that is left (sensor.delay, gps.delay)");
  return time + *clock_shift_;
}

Timestamp Records::timestamp(std::size_t row) {
  const Timestamp time = on_first_clock(parse_time(row), row);
  const double step = last_time_ ? time - *last_time_ : 0;
  if (step < 0) note(row, "a time out of order; the rows are sorted by time");
  if (step > 40 && step < 42 && std::fmod(time.seconds(), 100) < 2 && time.seconds() < 240000)
    note(row,
         "a time that jumps from 59 to 00, as a time of day written hhmmss does; it is read as seconds, "
         "unless a recipe says [hhmmss]");
  last_time_ = time;
  return time;
}

void Records::refuse(std::size_t row, Column column, const std::string& expected) const {
  table_.refuse_cell(row, field(column).index, label(column), expected);
}

void Records::refuse_columns(const std::string& cause) const {
  throw UnclearColumns(cause,
                       preview_of(table_, header_.written ? std::vector<std::string>() : header_.cells));
}

Records::Note& Records::note_of(std::size_t row, const char* what) {
  const auto known =
      std::find_if(notes_.begin(), notes_.end(), [&](const Note& note) { return note.what == what; });
  return known != notes_.end() ? *known : notes_.emplace_back(Note{what, row});
}

void Records::note(std::size_t row, const char* what) { ++note_of(row, what).count; }

void Records::leave_out(std::size_t row, const char* what) {
  Note& note = note_of(row, what);
  ++note.count;
  note.left_out = true;
  for (const Column column : {Column::time, Column::id, Column::true_id}) take(row, column);
}

void Records::report(std::vector<std::string>& notices) const {
  if (!time_notice_.empty()) notices.push_back(time_notice_);
  for (const Note& note : notes_) {
    const std::string rows =
        note.count == 1 ? " has " : " and " + std::to_string(note.count - 1) + " more have ";
    notices.push_back(table_.where(note.first_row) + rows + std::string(note.what) + ".");
    if (note.left_out) table_.ledger().ignored(notices.back());
  }
}

}  // namespace slamscope
