#pragma once

#include "core/io/tables/table_poses.h"
#include "core/io/tables/table_sightings.h"
#include "core/io/tables/unused_columns.h"
#include "core/parameters/parameters.h"

namespace slamscope {

/// Makes one log of tables whose columns have meanings, be they the user's own or laid out by a recipe.
class TableLogReader {
 public:
  /// `wheels` is a value of `import.wheels`.
  TableLogReader(const std::string& name, std::string wheels);

  void read(Records& records, const TableLayout& layout, const Progress& progress);

  void add_scan(Stamp time, Scan scan) { sightings_.add_scan(time, std::move(scan)); }
  [[nodiscard]] bool has_controls() const { return !controls_.empty(); }

  /// For a table that a recipe rewrote into the one that was read last, each of whose `rows` gave one or
  /// more.
  void note_source(const Table& table, const std::vector<std::size_t>& rows);

  void set_wheels(std::string wheels) { wheels_ = std::move(wheels); }
  void hold_controls() { builder_.hold_controls(); }
  /// The value must be one that the parameter takes.
  void suggest(const std::string& name, const std::string& value);

  [[nodiscard]] Log finish();

 private:
  void read_readings(Records& records, const TableLayout& layout, std::size_t row);
  void read_control(Records& records, const TableLayout& layout, std::size_t row, Stamp time, bool sensed);
  void read_suggestion(Records& records, std::size_t row);
  void suggest_a_start(const std::optional<Pose>& first_odometry_pose);
  void apply_stated_sensor();

  Log log_;
  LogBuilder builder_;
  std::string wheels_;
  IdReader ids_;
  Parameters checked_;
  TableSightings sightings_;
  GeographicFixes geographic_;
  std::vector<TimedRows> timed_rows_;
  std::vector<TimedControl> controls_;
  const ControlColumns* control_columns_ = nullptr;
  bool controls_are_poses_ = false;
};

}  // namespace slamscope
