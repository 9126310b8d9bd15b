#include "core/io/recipes/section_table.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/tables/map_table.h"
#include "core/io/text/numbers.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

bool is_scan_list(Column column) {
  return column >= Column::scan_angles && column <= Column::scan_true_labels;
}

/// What belongs to one sighting or one landmark, of which a row may hold many.
bool is_per_item(Column column) {
  return (column >= Column::id && column <= Column::tag_theta) || column == Column::seen_x ||
         column == Column::seen_y || std::ranges::count(map_columns(), column) > 0;
}

bool is_control(Column column) { return column >= Column::distance && column <= Column::rot2; }

/// Columns that may hold words.
bool holds_names(Column column) {
  return column == Column::id || column == Column::true_id || column == Column::sensor;
}

std::string label_of(const Value& value) {
  std::string label(spec_of(value.column).name);
  if (value.places.empty() || value.is_list()) return label;
  return value.places[0].name.empty() ? label + " in $" + std::to_string(value.places[0].number)
                                      : value.places[0].name;
}

/// Degrees and minutes, with the hemisphere in the next cell if that is a letter.
double degrees_of_nmea(double number, const Table& table, std::size_t row, std::size_t next) {
  const double minutes = std::fmod(number, 100);
  if (!(std::abs(minutes) < 60))
    table.refuse_cell(row, next - 1, "degrees and minutes", "fewer than 60 minutes");
  const std::string side = lower_case(table.cell(row, next));
  if (side == "n" || side == "e" || side == "s" || side == "w") table.take(row, next);
  return (side == "s" || side == "w" ? -1 : 1) * (std::trunc(number / 100) + minutes / 60);
}

/// NMEA 0183: a GGA of quality 0, or an RMC or GLL of status V. Its position, if it has one, is an old one.
bool is_nmea_without_fix(const Table& table, std::size_t row) {
  const std::string_view sentence = table.is_text(row, 0) ? table.cell(row, 0) : "";
  if (sentence.size() != 6 || sentence[0] != '$') return false;
  return (sentence.ends_with("GGA") && table.cell(row, 6) == "0") ||
         (sentence.ends_with("RMC") && table.cell(row, 2) == "V") ||
         (sentence.ends_with("GLL") && table.cell(row, 6) == "V");
}

/// As CARMEN guesses it: a SICK LMS gives 400 or 401 beams only over 100°.
double span_of_sick(std::size_t beams) { return radians(beams == 400 || beams == 401 ? 100 : 180); }

double in_si_unit(double number, const Unit* unit) {
  return unit == nullptr ? number : number * unit->times / unit->per;
}

double single_number(const Sheet& sheet, const Value& value, std::size_t row, const char* label) {
  if (value.constant) return *value.constant;
  std::vector<std::size_t> columns;
  sheet.find_columns(value, row, std::nullopt, columns);
  return value.scale * sheet.table().required(row, columns[0], label) + value.offset;
}

}  // namespace

SectionTable::SectionTable(const Recipe& recipe, const Section& section, const RowTimes* other,
                           const Table& like, const std::string& name)
    : recipe_(recipe),
      section_(section),
      other_(other),
      out_(Table::blank(name, like.has_lines(), like.ledger())) {
  times_.has_clock = other != nullptr ? other->has_clock : section.clock == Clock::column;
  times_.unit = other != nullptr ? other->unit : times_.has_clock ? nullptr : find_unit("s", Dimension::time);
  for (const Value& value : section.values) {
    if (value.column != Column::time) fields_.push_back({&value, label_of(value), value.unit});
  }
}

CellValue SectionTable::time_in_column(const Sheet& sheet, std::size_t row) {
  const Value& value = *std::ranges::find(section_.values, Column::time, &Value::column);
  std::vector<std::size_t> columns;
  sheet.find_columns(value, row, std::nullopt, columns);
  const Table& table = sheet.table();
  const std::size_t column = columns[0];
  if (times_.unit == nullptr) times_.unit = value.unit;
  if (times_.unit == nullptr && rows() == 0)
    times_.unit = value.is_scaled() || section_.nanoseconds
                      ? find_unit("s", Dimension::time)
                      : unit_in_heading(sheet.name_of_column(columns[0]), Dimension::time);
  table.take(row, columns[0]);
  if (value.is_sexagesimal && table.holds(row, column)) {
    std::string clock = plain_spelling(table.cell(row, column));
    const std::size_t digits = std::min(clock.find('.'), clock.size());
    if (digits > 6 || !parse_date_time(clock.insert(0, 6 - digits, '0').insert(4, ":").insert(2, ":")))
      table.refuse_cell(row, columns[0], label_of(value), "a time of day such as 123519.5");
    return clock;
  }
  // A date, a row of the map, or an error for the reader.
  if (!table.holds(row, column) || (!table.value(row, column) && !value.is_scaled()))
    return table.copy_of(row, column);
  const double number = table.is_text(row, column) ? table.number(row, column, label_of(value))
                                                   : table.value(row, column).value_or(0);
  if (!std::isfinite(number)) table.refuse_cell(row, column, label_of(value), "a time");
  if (!value.is_scaled() && !section_.nanoseconds) {
    // The reader settles the unit. Text keeps its digits, of which a Unix time has more than a double holds.
    return table.is_text(row, column) ? plain_spelling(table.cell(row, column)) : table.copy_of(row, column);
  }
  const Unit& unit = *times_.unit;
  const double unit_seconds = unit.times / unit.per;
  Timestamp time = (number * value.scale + value.offset) * unit.times / unit.per;
  if (is_unix_time(number * value.scale * unit_seconds) || is_unix_time(time.seconds())) {
    time = exact_time(plain_spelling(table.cell(row, column)), value.scale * unit_seconds) +
           value.offset * unit_seconds;
  }
  return section_.nanoseconds ? time + single_number(sheet, *section_.nanoseconds, row, "nanoseconds") / 1e9
                              : time;
}

std::optional<CellValue> SectionTable::time_of(const Sheet& sheet, std::size_t row, std::size_t step) {
  const auto of_step = [&](std::size_t number) {
    return static_cast<double>(number + section_.first_step) / recipe_.rate;
  };
  switch (section_.clock) {
    case Clock::column:
      return time_in_column(sheet, row);
    case Clock::step:
      return of_step(rows());
    case Clock::file:
      return of_step(step);
    case Clock::row_of:
      return rows() < other_->values.size() ? std::optional(other_->values[rows()]) : std::nullopt;
    case Clock::last:
      break;
  }
  if (other_->rows.size() != other_->values.size() || other_->file != sheet.table().path())
    throw InputError("\"time = last\" needs both kinds of row in one file");
  const std::size_t above = std::ranges::upper_bound(other_->rows, row) - other_->rows.begin();
  return above > 0 ? other_->values[above - 1] : times_.has_clock ? other_->values[0] : CellValue(0.0);
}

CellValue SectionTable::cell_of(const Table& table, std::size_t row, Field& field, std::size_t item) const {
  const Value& value = *field.value;
  double number = value.constant.value_or(static_cast<double>(item + 1));
  if (!value.constants.empty()) number = value.constants[std::min(item, value.constants.size() - 1)];
  if (!value.places.empty()) {
    const std::size_t column = field.columns[value.is_list() ? item : 0];
    const bool is_name = holds_names(value.column) && section_.nothing.empty();
    const bool is_text = !value.is_scaled() && (is_name || value.column == Column::suggestion ||
                                                (is_scan_list(value.column) && !value.is_list()));
    table.take(row, column);
    if (value.item_stride > 0) {
      const std::optional<double> parsed = parse_cell(field.items[item]);
      if (is_text && is_name) return std::string(field.items[item]);
      if (!parsed) table.refuse_cell(row, column, field.label, "a list of numbers");
      number = *parsed;
    } else if (is_text) {
      return table.copy_of(row, column);
    } else {
      number = table.number(row, column, field.label);
    }
    if (std::isnan(number) || std::ranges::count(section_.nothing, number) > 0) return std::nan("");
    if (value.is_sexagesimal) return degrees_of_nmea(number, table, row, column + 1);
  }
  if ((value.column == Column::scan_step && section_.step_is_span) ||
      (section_.is_sick && (value.column == Column::scan_step || value.column == Column::scan_first))) {
    // An odd number of beams has one at each end of the span, and an even number leaves out the last.
    const auto ranges =
        std::ranges::find_if(fields_, [](const Field& f) { return f.value->column == Column::scan_ranges; });
    const std::size_t beams = ranges == fields_.end() ? 0 : ranges->columns.size();
    const double span = section_.is_sick ? span_of_sick(beams) : value.scale * number + value.offset;
    if (value.column == Column::scan_first) return -span / 2;
    return span / static_cast<double>(std::max<std::size_t>(beams - beams % 2, 2));
  }
  if (!is_control(value.column) || !(section_.totals || section_.wrap > 0))
    return value.scale * number + value.offset;
  const double change = number - field.total.value_or(number);
  field.total = number;
  return value.scale * (section_.wrap > 0 ? std::remainder(change, section_.wrap) : change);
}

std::size_t SectionTable::items_in_row(const Table& table, std::size_t row) const {
  const Field* first = nullptr;
  for (const Field& field : fields_) {
    if (!field.value->is_list() || !is_per_item(field.value->column)) continue;
    if (first == nullptr) first = &field;
    if (field.columns.size() == first->columns.size()) continue;
    table.refuse(row, "this row has " + std::to_string(first->columns.size()) + " of " +
                          in_quotes(first->label) + " but " + std::to_string(field.columns.size()) + " of " +
                          in_quotes(field.label) +
                          (row + 1 == table.rows() ? " (is the file truncated?)" : ""));
  }
  const std::size_t items = first == nullptr ? 1 : first->columns.size();
  for (const Field& field : fields_) {
    if (const std::size_t given = field.value->constants.size(); given > 0 && items > given)
      table.refuse(row, "this row has " + std::to_string(items) + " items, and the recipe only " +
                            std::to_string(given) + " of " + in_quotes(field.label));
  }
  return items;
}

void SectionTable::split_cell(const Table& table, std::size_t row, Field& field,
                              std::optional<std::size_t> count) const {
  const std::size_t column = field.columns[0];
  const std::size_t stride = field.value->item_stride;
  table.take(row, column);
  const std::vector<std::string_view> all =
      items_of_cell(table.holds(row, column) ? table.cell(row, column) : "");
  if (all.size() % stride != 0 || (count && all.size() < *count * stride))
    table.refuse_cell(
        row, column, field.label,
        count ? std::to_string(*count * stride) + " items" : "items in groups of " + std::to_string(stride));
  field.items.clear();
  for (std::size_t i = field.value->first_item;
       i < all.size() && field.items.size() < count.value_or(all.size()); i += stride)
    field.items.push_back(all[i]);
  field.columns.assign(field.items.size(), column);
}

/// [m]
Point SectionTable::range_limits(const Sheet& sheet, std::size_t row) const {
  Point limits(0, std::numeric_limits<double>::infinity());
  for (const int end : {0, 1}) {
    const std::optional<Value>& limit = section_.range_limits[end];
    if (!limit) continue;
    const auto column = limit->constant ? std::nullopt : sheet.optional_column(limit->places[0], row);
    if (!limit->constant && !column && recipe_.is_built_in) continue;
    if (!limit->constant && !column)
      throw InputError(sheet.table().name() + " has no column " + in_quotes(limit->places[0].name));
    const double number = column ? sheet.table().required(row, *column, end == 0 ? "range_min" : "range_max")
                                 : *limit->constant;
    if (const double metres = in_si_unit(limit->scale * number + limit->offset, limit->unit); metres > 0)
      limits[end] = metres;
  }
  return limits;
}

void SectionTable::note_mount(const Sheet& sheet, std::size_t row, const std::vector<CellValue>& cells) {
  if (std::ranges::none_of(section_.sensor_pose, [](const auto& value) { return value.has_value(); })) return;
  constexpr std::array columns = {Column::odom_x, Column::odom_y, Column::odom_theta};
  Pose robot;
  Pose sensor;
  for (const int axis : {0, 1, 2}) {
    const auto field =
        std::ranges::find(fields_, columns[axis], [](const Field& f) { return f.value->column; });
    const std::optional<Value>& value = section_.sensor_pose[axis];
    if (field == fields_.end() || !value)
      throw InputError(
          recipe_.file + ", [" + section_.name +
          "]: sensor_x, sensor_y and sensor_theta go together, and with odom_x, odom_y and odom_theta");
    robot[axis] = in_si_unit(std::get<double>(cells[1 + (field - fields_.begin())]), field->unit);
    sensor[axis] = in_si_unit(single_number(sheet, *value, row, "the sensor's pose"), value->unit);
  }
  if (robot.allFinite() && sensor.allFinite()) mounts_.push_back(between(robot, sensor));
}

void SectionTable::add_row(const Sheet& sheet, std::size_t row, CellValue time) {
  const Table& table = sheet.table();
  std::optional<std::size_t> count;
  if (section_.count) {
    const double number = single_number(sheet, *section_.count, row, "count");
    if (number < 0 || number > limits::beams || number != std::floor(number))
      table.refuse(row, "the count is " + format_number(number) + "; expected a whole number up to " +
                            std::to_string(limits::beams));
    count = static_cast<std::size_t>(number);
  }
  for (Field& field : fields_) {
    sheet.find_columns(*field.value, row, count, field.columns);
    if (field.value->item_stride > 0) split_cell(table, row, field, count);
    if (field.unit == nullptr && !field.value->is_scaled() && !field.columns.empty() &&
        (rows() == 0 || field.value->item_stride > 0))
      field.unit =
          unit_in_heading(sheet.name_of_column(field.columns[0]), spec_of(field.value->column).dimension);
  }

  // The first row out has all that the row holds once, and its first item.
  const std::size_t items = items_in_row(table, row);
  std::vector<CellValue> cells(1 + fields_.size());
  cells[0] = time;
  for (std::size_t item = 0; item < std::max<std::size_t>(items, 1); ++item) {
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      Field& field = fields_[i];
      const Column column = field.value->column;
      CellValue& cell = cells[i + 1];
      if (is_per_item(column) ? item >= items : item > 0 && column != Column::sensor) {
        cell = std::string();
      } else if (is_scan_list(column) && field.value->is_list()) {
        std::vector<double> list(field.columns.size());
        const std::optional<Point> limits =
            column == Column::scan_ranges ? std::optional(range_limits(sheet, row)) : std::nullopt;
        for (std::size_t beam = 0; beam < list.size(); ++beam) {
          list[beam] = std::get<double>(cell_of(table, row, field, beam));
          const double range = in_si_unit(list[beam], field.unit);
          if (limits && (range < limits->x() || range >= limits->y())) list[beam] = std::nan("");
        }
        cell = std::move(list);
      } else {
        cell = cell_of(table, row, field, item);
      }
    }
    if (item == 0) note_mount(sheet, row, cells);
    out_.append_values(cells, table.line(row));
  }
  times_.values.push_back(std::move(time));
  times_.rows.push_back(row);
}

void SectionTable::check_width(const Sheet& sheet, std::size_t row, std::size_t first_row) const {
  const Table& table = sheet.table();
  const bool is_last = row + 1 == table.rows();
  if (section_.cells > 0 && sheet.cells_in(row) != section_.cells) {
    table.refuse(row, "this row has " + std::to_string(sheet.cells_in(row)) + " cells; expected " +
                          std::to_string(section_.cells) + (is_last ? " (is the file truncated?)" : ""));
  }
  if (table.width(row) >= table.width(first_row) || !table.spaced() || !section_.tag.empty()) return;
  if (std::ranges::any_of(recipe_.sections, [](const Section& section) {
        return std::ranges::any_of(section.values, &Value::goes_on);
      }))
    return;
  table.refuse(row,
               "this row has " + std::to_string(table.width(row)) + " cells where the first has " +
                   std::to_string(table.width(first_row)) +
                   (is_last ? " (is the file truncated?)" : "; between spaces, write NaN for an empty cell"));
}

/// It keeps its place, for the rows that count steps or are paired with it.
void SectionTable::skip_row(const Table& table, std::size_t row, const std::optional<CellValue>& time) {
  table.take_row(row);
  if (!time && times_.values.empty()) return;
  times_.values.push_back(time ? *time : times_.values.back());
  times_.rows.push_back(row);
}

void SectionTable::add(const Sheet& sheet, std::size_t step, const Progress& progress) {
  for (const Field& field : fields_) {
    if (field.value->is_list() && !is_per_item(field.value->column) && !is_scan_list(field.value->column))
      throw InputError("a row has one " + std::string(spec_of(field.value->column).name) +
                       ", so that cannot be a list");
  }
  const Table& table = sheet.table();
  times_.rows.clear();
  times_.file = table.path();
  const std::vector<std::size_t> rows = sheet.rows();
  const bool reads_fixes = std::ranges::count(section_.values, Column::latitude, &Value::column) > 0;
  std::vector<std::optional<double>> totals(fields_.size());
  for (const std::size_t row : rows) {
    if (row % 4096 == 0) progress.report(static_cast<double>(row) / static_cast<double>(table.rows()));
    if (reads_fixes && is_nmea_without_fix(table, row)) {
      ++rows_without_fix_;
      skip_row(table, row, section_.clock == Clock::column ? std::nullopt : time_of(sheet, row, step));
      continue;
    }
    std::optional<CellValue> time;
    std::ranges::transform(fields_, totals.begin(), &Field::total);
    try {
      if (section_.clock != Clock::column) time = time_of(sheet, row, step);
      check_width(sheet, row, rows[0]);
      if (section_.clock == Clock::column) time = time_of(sheet, row, step);
      if (time) add_row(sheet, row, *time);
    } catch (const InputError& error) {
      if (rows.size() == 1) throw;
      table.ledger().skip_bad_row(table, row, error);
      for (std::size_t i = 0; i < totals.size(); ++i) fields_[i].total = totals[i];
      skip_row(table, row, time);
    }
  }
}

Records SectionTable::records() const {
  Header header{{"time"}, {Heading{Column::time, times_.unit, {}, true}}, 0, false};
  for (const Field& field : fields_) {
    const Dimension dimension = spec_of(field.value->column).dimension;
    // A scaled value or a constant is taken to be in SI units, with no remark in the account.
    const bool is_si = field.unit == nullptr &&
                       (field.value->is_scaled() || field.value->constant || recipe_.is_built_in) &&
                       field.value->column != Column::latitude && field.value->column != Column::longitude;
    const auto si = std::ranges::find(all_units(), dimension, &Unit::dimension);
    header.cells.emplace_back(spec_of(field.value->column).name);
    header.headings.emplace_back(
        Heading{field.value->column, is_si && dimension != Dimension::none ? &*si : field.unit, {}, true});
  }
  return {out_, std::move(header)};
}

}  // namespace slamscope::recipes
