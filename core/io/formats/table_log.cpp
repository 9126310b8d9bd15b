#include "core/io/formats/table_log.h"

#include <algorithm>
#include <cmath>

#include "core/io/formats/table_controls.h"
#include "core/io/formats/table_group.h"
#include "core/io/formats/table_sightings.h"
#include "core/io/input_file.h"
#include "core/io/suggestions.h"
#include "core/io/text/numbers.h"
#include "core/models/kinematics.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

class TableLogReader {
 public:
  TableLogReader(const std::string& name, std::string wheels) : builder_(name), wheels_(std::move(wheels)) {
    log_.name = name;
    log_.format = "table log";
  }

  void read(Records& records, const TableLayout& layout, const Progress& progress) {
    if (layout.timed() && !records.has(Column::time)) records.refuse_columns("it has no column of times");
    records.check(layout.used);
    if (layout.control != nullptr) log_.control_kind = layout.control->kind;
    const std::vector<std::size_t> rows = records.rows();
    for (const std::size_t row : rows) {
      if (row % 16384 == 0) progress.report(static_cast<double>(row) / static_cast<double>(rows.back() + 1));
      if (layout.map) read_map_row(records, row, ids_, log_);
      read_suggestion(records, row);
      if (layout.timed() && is_timed(records, layout, row)) read_readings(records, layout, row);
    }
    records.report(log_.notices);
    if (std::vector<std::string> others = records.others(layout.used); !others.empty()) {
      if (others.size() > 8) {
        others.resize(8);
        others.back() = "…";
      }
      log_.notices.push_back(records.table().name() +
                             " has columns that are not used: " + join(others, ", ") + ".");
    }
  }

  Log finish() {
    const bool has_controls = !controls_.empty();
    add_table_controls(std::move(controls_), wheels_, builder_, log_);
    sightings_.finish(log_.name, builder_, log_);
    ids_.report(log_.notices);
    builder_.finish(log_);
    const auto stated = log_.suggestions;
    if (!suggest_start_from_truth(log_) && suggest_start_from_fixes(log_, 0)) {
      log_.suggestions["start.sigma_xy"] = Parameters().text("gps.sigma");
      log_.suggestions["start.sigma_theta"] = "10deg";
    }
    if (!has_controls) {
      if (!traits_of(log_).has_truth)
        throw InputError(log_.name + ": no row has a control or a true pose, so the robot never moves");
      log_.suggestions["filter.task"] = "mapping";
    }
    log_.suggestions = overlay(log_.suggestions, stated);
    if (states_start(stated)) log_.start_from = Log::StartFrom::nothing;
    apply_stated_sensor();
    return std::move(log_);
  }

 private:
  /// A row of the map needs no time, but any reading does.
  static bool is_timed(const Records& records, const TableLayout& layout, std::size_t row) {
    const auto holds = [&](Column column) { return !is_missing(records.text(row, column)); };
    const auto is_reading = [](Column column) {
      return column != Column::id && column != Column::true_id && column != Column::suggestion &&
             std::find(map_columns().begin(), map_columns().end(), column) == map_columns().end();
    };
    return holds(Column::time) || std::any_of(layout.used.begin(), layout.used.end(),
                                              [&](Column c) { return is_reading(c) && holds(c); });
  }

  void read_readings(Records& records, const TableLayout& layout, std::size_t row) {
    const Stamp time = records.time(row);
    builder_.add_time(time);
    const bool sensed = layout.senses() && sightings_.read_row(records, layout, row, time, ids_, builder_);
    if (layout.control != nullptr) {
      const std::vector<Column>& columns = layout.control->columns;
      if (const auto value = records.group(row, columns)) {
        controls_.push_back({time, *value, sensed});
      } else if (!is_per_second(log_.control_kind) &&
                 std::any_of(columns.begin(), columns.end(),
                             [&](Column c) { return !std::isnan(records.number(row, c)); })) {
        // The next rate covers a gap, but half an increment is motion lost.
        for (const Column column : columns) std::ignore = records.required(row, column);
      }
    }
    if (const auto fix = layout.gps ? records.group(row, gps_columns_) : std::nullopt)
      builder_.add_gps(time, fix->head<2>());
    if (const auto heading = layout.compass ? records.group(row, compass_columns_) : std::nullopt)
      builder_.add_compass(time, heading->x());
    if (const auto pose = layout.truth ? records.group(row, truth_columns_) : std::nullopt)
      builder_.add_truth(time, *pose);
  }

  void read_suggestion(Records& records, std::size_t row) {
    const std::string_view text = records.text(row, Column::suggestion);
    if (parse_cell(text)) return;
    const std::size_t equals = text.find('=');
    const ParameterSpec* const spec = find_parameter(trim(text.substr(0, equals)));
    if (spec == nullptr || equals == std::string_view::npos || spec->type == ParameterType::path) {
      return records.note(row, "a suggestion that sets no parameter of the filter, and is ignored");
    }
    std::string value(text.substr(equals + 1));
    if (spec->type == ParameterType::number) std::replace(value.begin(), value.end(), ',', '.');
    try {
      checked_.set(spec->name, value);
    } catch (const InputError& error) {
      records.table().refuse(row, error.what());
    }
    log_.suggestions[spec->name] = checked_.text(spec->name);
  }

  /// Scans alone do not say whether they show trees or walls.
  void apply_stated_sensor() {
    const LogTraits traits = traits_of(log_);
    if (traits.has_scans) {
      const bool walls = log_.sighting_kind == SightingKind::wall || checked_.is("sensor.kind", "wall");
      log_.sighting_kind = walls ? SightingKind::wall : SightingKind::range_bearing;
    } else if (log_.sighting_kind == SightingKind::wall) {
      log_.sighting_kind = SightingKind::range_bearing;
    }
  }

  Log log_;
  LogBuilder builder_;
  std::string wheels_;
  IdReader ids_;
  Parameters checked_;
  TableSightings sightings_;
  std::vector<TimedControl> controls_;
  const std::vector<Column> gps_columns_ = {Column::gps_x, Column::gps_y};
  const std::vector<Column> compass_columns_ = {Column::compass};
  const std::vector<Column> truth_columns_ = {Column::true_x, Column::true_y, Column::true_theta};
};

Records named_table(const std::filesystem::path& file, const LogFiles& files, std::string_view columns,
                    const Progress& progress) {
  Table table = Table::read(file, progress);
  if (std::optional<Records> records = name_columns(table, files, columns)) return std::move(*records);
  throw UnclearColumns("its columns have no known names", preview_of(table));
}

}  // namespace

Log read_table_log(const std::vector<std::filesystem::path>& tables, const LogFiles& files,
                   const Assignments& import, const Progress& progress) {
  Parameters choices;
  for (const auto& [name, value] : import) {
    if (name.starts_with("import.")) choices.set(name, value);
  }
  TableLogReader reader(tables.size() == 1 ? name_of(tables[0]) : files.folder_name(),
                        choices.text("import.wheels"));
  std::vector<std::string> names;
  std::optional<UnclearColumns> no_control;
  bool can_move = false;
  for (const auto& file : tables) {
    const auto count = static_cast<double>(tables.size());
    const Progress part = progress.part(static_cast<double>(names.size()) / count,
                                        static_cast<double>(names.size() + 1) / count);
    Records records = named_table(file, files, choices.text("import.columns"), part.part(0, 0.4));
    const TableLayout layout = lay_out(records);
    can_move |= layout.control != nullptr || layout.truth;
    if (!can_move && (!no_control || file == files.opened())) {
      no_control.emplace(missing_control(records),
                         preview_of(records.table(), assigned_columns(choices.text("import.columns"), file,
                                                                      file == files.opened())));
    }
    reader.read(records, layout, part.part(0.4, 1));
    names.push_back(name_of(file));
  }
  if (!can_move && no_control) throw UnclearColumns(*no_control);
  Log log = reader.finish();
  log.files = tables;
  if (tables.size() > 1) log.notices.push_back("The log is made of " + join(names, ", ") + ".");
  return log;
}

}  // namespace slamscope
